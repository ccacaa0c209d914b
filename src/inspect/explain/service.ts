import { inJar, inSource } from '../../check/finding.js';
import { definitionOf, readServiceConfig } from '../../check/service-config.js';
import { describePath, toPlain, type ConfigValue } from '../../formats/config-value.js';
import type { StagedTree } from '../../stage/staged-tree.js';
import { leavesOf, listServices } from '../overview.js';
import type { Step, Topic } from './explanation.js';
import { jarEntryTopics, sourceSteps } from './files.js';
import { assignmentsOf } from './settings.js';

export function serviceTopics(tree: StagedTree): Topic[] {
  const { manifest } = tree;
  const active = listServices(tree);
  const all = new Set([...active, ...manifest.services].map(({ service }) => service));
  return [...all].map((service) => {
    const listed = active.find((entry) => entry.service === service);
    const mentions = manifest.services.find((entry) => entry.service === service)?.mentions ?? [];
    const others = mentions.filter(({ file, line }) => file !== listed?.file || line !== listed?.line);
    const exclusion = assignmentsOf(
      manifest,
      `bootstrap-exclude.${manifest.settings['bootstrap-exclude'].indexOf(service)}`,
    ).at(-1);
    const steps: Step[] = listed
      ? [
          { relation: 'active in', file: listed.list },
          { relation: 'from', file: listed.file, line: listed.line },
        ]
      : [
          exclusion
            ? { relation: 'excluded by', ...exclusion, value: undefined }
            : { relation: 'not active', note: 'its list was replaced' },
        ];
    steps.push(...others.map((mention) => ({ relation: listed ? 'also named by' : 'named by', ...mention })));
    return {
      names: [service, ...service.split('/')],
      explain: () => ({ kind: 'service', name: service, steps: [...steps, definitionStep(tree, service)] }),
    };
  });
}

function definitionStep(tree: StagedTree, service: string): Step {
  const found = definitionOf(tree, service);
  if (!found) return { relation: 'not defined', note: 'its namespace is not in the jar' };
  const { entry, line } = found;
  const { file } = inJar(entry);
  const origins = jarEntryTopics(tree).flatMap((topic) => (topic.names[0] === entry.name ? topic.explain() : []));
  const dependency = origins.find(({ name }) => name === file)?.steps[0]?.note;
  const relation = line === undefined && !entry.name.endsWith('.class') ? 'looked for in' : 'defined in';
  return { relation, file, line, note: dependency && `from ${dependency}` };
}

/** A map may be merged from several files. */
function firstInEachFile(value: ConfigValue): ConfigValue[] {
  const parts = [...new Set([value, ...leavesOf(value).map(([, leaf]) => leaf)])];
  return parts.filter((part) => part === parts.find(({ file }) => file === part.file));
}

export function configTopics(tree: StagedTree): Topic[] {
  const { root, duplicates } = readServiceConfig(tree);
  const placeOf = (value: ConfigValue): Pick<Step, 'file' | 'line'> => {
    const { file, line } = inSource(tree, value);
    return { file, line };
  };
  function topics(value: ConfigValue, path: readonly string[]): Topic[] {
    const name = describePath(path);
    const steps = (): Step[] => [
      ...firstInEachFile(value).map((part) => ({ relation: 'set by', ...placeOf(part) })),
      ...duplicates
        .filter((duplicate) => describePath(duplicate.path) === name)
        .map(({ second }) => ({ relation: 'clashes with', ...placeOf(second), value: toPlain(second) })),
      ...firstInEachFile(value)
        .flatMap(({ file = '' }) => sourceSteps(tree, file))
        .flatMap((step) => (step.relation === 'overrides' ? { ...step, note: 'the whole file' } : [])),
    ];
    const own: Topic = {
      names: [name, path.join('.')],
      explain: () => ({ kind: 'config key', name, value: toPlain(value), steps: steps() }),
    };
    const below =
      value.kind === 'object' ? [...value.entries].flatMap(([key, item]) => topics(item, [...path, key])) : [];
    return path.length === 0 ? below : [own, ...below];
  }
  return topics(root, []);
}
