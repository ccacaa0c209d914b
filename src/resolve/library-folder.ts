// A folder that an `exec` service installs under lib/.
import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { withBundle, type BundleEntry } from '../formats/bundle/bundle.js';
import type { Project } from '../project/project.js';
import { attempt } from '../support/errors.js';
import { remember } from '../support/facts.js';
import { isInside } from '../support/paths.js';
import type { Reporter } from '../support/reporter.js';
import { withoutDevelopment } from './node-modules.js';
import { parsePackageJson } from './package-json.js';
import { digestPublic, withoutPrivateFiles } from './private-files.js';
import type { Artifact } from './resolution.js';

const INSTALLED_PACKAGE = /^((?:.*\/)?node_modules\/((?:@[^/]+\/)?[^/]+))\/package\.json$/;

type Contents = Pick<Artifact, 'keep' | 'sha256' | 'size'> & { readonly packages: readonly Artifact[] };

/** What ships of it, and the npm packages among that. Each file is hashed once, with its innermost package. */
export function libraryFolder(
  project: Project,
  { id, name, roots }: Pick<Artifact, 'id' | 'name' | 'roots'>,
  reporter: Reporter,
): Contents {
  const [root = ''] = roots;
  const holdsProject = isInside(root, project.folder);
  if (holdsProject && existsSync(join(root, 'node_modules')) && !existsSync(join(root, 'package.json'))) {
    reporter.warn(`${join(id, 'node_modules')} is left out, since no package.json says what the service needs of it.`);
  }
  const keep = withoutDevelopment(root, withoutPrivateFiles(project, root), holdsProject);
  const entries = withBundle(roots, (bundle) => bundle.entries, { keep });

  const found = entries.flatMap((entry) => {
    const [, folder, fullName] = (entry.path.endsWith('/package.json') && INSTALLED_PACKAGE.exec(entry.path)) || [];
    return folder && fullName ? { folder, fullName, manifest: entry } : [];
  });
  const contents = new Map<string, BundleEntry[]>(['.', ...found.map(({ folder }) => folder)].map((key) => [key, []]));
  for (const entry of entries) {
    let folder = entry.path.includes('node_modules') ? entry.path : '.';
    while (!contents.has(folder)) folder = dirname(folder);
    contents.get(folder)?.push(entry);
  }
  const digest = (folder: string): Pick<Artifact, 'sha256' | 'size'> =>
    digestPublic(join(root, folder), contents.get(folder) ?? []);

  const packages = found.map(({ folder, fullName, manifest }): Artifact => {
    const { version, licenses } = labelIn(manifest);
    return {
      id: `${id}/${folder}`,
      kind: 'npm',
      name: `${name}/${folder}`,
      ...(fullName !== basename(fullName) && { group: dirname(fullName) }),
      version,
      direct: false,
      ...digest(folder),
      licenses,
      roots: [],
    };
  });
  return { keep, ...digest('.'), packages };
}

function labelIn(manifest: BundleEntry): Pick<Artifact, 'version' | 'licenses'> {
  return remember(manifest.range?.file ?? '', manifest.range?.stamp, 'label', () => {
    const { version, licenses = [] } = attempt(() => parsePackageJson(manifest.read())) ?? {};
    return { version, licenses };
  });
}
