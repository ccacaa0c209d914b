import { join } from 'node:path';
import type { JarSummary } from '../../compose/composition.js';
import { openZip } from '../../formats/zip/reader.js';
import { HOSTS } from '../../service/hosts.js';
import { installedFiles, terminiFiles } from '../../service/installed-files.js';
import type { StagedTree } from '../../stage/staged-tree.js';
import { inFile } from '../../support/errors.js';
import { provenanceOf } from '../overview.js';
import type { Step, Topic } from './explanation.js';

export function sourceSteps(tree: StagedTree, path: string): Step[] {
  const provenance = provenanceOf(tree, path);
  if (!provenance) return [{ relation: 'from', note: 'an edit of the staged tree' }];
  const { source, merged, replaced = [] } = provenance;
  const from =
    source.kind === 'generated' || source.kind === 'template'
      ? { note: source.kind === 'template' ? `the built-in template ${source.file}` : source.file }
      : { file: source.file };
  return [
    ...(merged?.map(({ file }) => ({ relation: 'merged from', file })) ?? [{ relation: 'from', ...from }]),
    ...replaced.toReversed().map(({ file }) => ({ relation: 'overrides', file })),
  ];
}

/** A file answers to its staged path and any tail of it, to its installed path, and to its sources'. */
export function fileTopics(tree: StagedTree): Topic[] {
  const { service, files, manifest } = tree;
  const installed = [
    ...(['debian', 'redhat'] as const).flatMap((family) =>
      installedFiles({ service, files, extras: manifest.extras, host: HOSTS[family], init: 'both' }),
    ),
    ...terminiFiles(files),
  ];
  const places = new Map<string | undefined, Set<string>>();
  for (const { source, path } of installed) places.set(source, (places.get(source) ?? new Set<string>()).add(path));
  return files.map(({ path }) => {
    const tails = path.split('/').map((_, index, parts) => parts.slice(index).join('/'));
    const steps = sourceSteps(tree, path);
    const installedAs = [...(places.get(path) ?? [])];
    return {
      names: [...tails, `target/staging/${path}`, ...installedAs, ...steps.flatMap(({ file }) => file ?? [])],
      explain: () => ({
        kind: 'file',
        name: path,
        steps: [...steps, ...installedAs.map((note) => ({ relation: 'installed as', note }))],
      }),
    };
  });
}

/** A class answers to its Java name too, and Clojure source to its namespace. */
export function jarEntryTopics({ folder, manifest, files }: StagedTree): Topic[] {
  const present = manifest.jars.filter((jar) => files.some(({ path }) => path === jar.path));
  return present.flatMap((jar) => {
    const zip = inFile(jar.path, 'Run "ezbake stage".', () => openZip(join(folder, jar.path)));
    zip.close();
    const owners = [
      undefined,
      ...jar.runs.flatMap(({ dependency, entries }) => Array<string>(entries).fill(dependency)),
    ];
    return zip.entries.flatMap(({ name, isDirectory }, index): Topic[] => {
      if (isDirectory) return [];
      const dotted = /^(.+)\.(?:class|cljc?)$/.exec(name)?.[1]?.replaceAll('/', '.');
      const names = dotted ? [name, name.endsWith('.class') ? dotted : dotted.replaceAll('_', '-')] : [name];
      return [
        {
          names,
          explain: () => ({
            kind: 'jar entry',
            name: `${jar.path}!${name}`,
            steps: entrySteps(jar, name, owners[index]),
          }),
        },
      ];
    });
  });
}

function entrySteps(jar: JarSummary, name: string, owner?: string): Step[] {
  const merged = Object.hasOwn(jar.merged, name) ? jar.merged[name] : undefined;
  if (merged) return merged.map((note) => ({ relation: merged.length > 1 ? 'merged from' : 'from', note }));
  const dropped = jar.conflicts.filter(({ classes }) => classes.includes(name));
  return [
    { relation: 'from', note: owner ?? (jar.untouched ? 'the executable jar' : 'ezbake') },
    ...dropped.map(({ dropped: note }) => ({ relation: 'overrides', note })),
  ];
}
