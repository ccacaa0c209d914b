import { statSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { digestBundle, withBundle, type Bundle } from '../formats/bundle/bundle.js';
import { placeOf, type Project } from '../project/project.js';
import { EzbakeError, FormatError, inFile } from '../support/errors.js';
import { interpolator } from './maven/interpolation.js';
import { parsePom } from './maven/pom.js';
import { parsePackageJson } from './package-json.js';
import type { Artifact } from './resolution.js';

const ARCHIVE_ENDING = /\.(jar|war|zip|tgz|tar\.gz|tar)$/i;
const EMBEDDED_POM = /^META-INF\/maven\/[^/]+\/([^/]+)\/pom\.xml$/;

type Description = Pick<Artifact, 'version' | 'licenses'>;

export function resolvePath(project: Project, path: string, setting: string): Artifact {
  const root = resolve(project.folder, path);
  const stats = statSync(root, { throwIfNoEntry: false });
  if (!stats) {
    throw new EzbakeError(`the dependency ${path} does not exist`, {
      ...placeOf(project, setting),
      details: [`Looked for: ${root}`],
      fix: "Correct the path, which starts from the project's folder, or build that file first.",
    });
  }
  if (!stats.isDirectory() && !(stats.isFile() && ARCHIVE_ENDING.test(root))) {
    throw new EzbakeError(`the dependency ${path} is not a folder, .jar, .zip or .tgz`, {
      ...placeOf(project, setting),
      fix: 'Name the folder that holds it, or ship a single file with project-files.',
    });
  }
  const stem = stats.isDirectory() ? basename(root) : basename(root).replace(ARCHIVE_ENDING, '');
  const name = stem.replace(/^\.+/, '').replace(/[\x00-\x1f\x7f\\:*?"<>|]/g, '_') || 'dependency';
  const roots = [root];
  return inFile(path, 'Replace it with a whole, undamaged copy.', () => ({
    id: path,
    kind: 'path',
    name,
    ...withBundle(roots, (bundle) => describe(bundle, name)),
    direct: true,
    ...digestBundle(roots),
    roots,
  }));
}

/** What it says of itself. This is only a label, so where it is unreadable or ambiguous there is none. */
function describe(bundle: Bundle, name: string): Description {
  const poms = bundle.entries.filter(({ path }) => EMBEDDED_POM.test(path));
  const isOwn = (path: string): boolean => {
    const artifact = EMBEDDED_POM.exec(path)?.[1];
    return name.replace(/-(\d.*|standalone)$/, '') === artifact || name === artifact;
  };
  const own = poms.length === 1 ? poms[0] : poms.find(({ path }) => isOwn(path));
  const [pomBytes, manifest] = [own?.read(), bundle.get('package.json')?.read()];
  try {
    if (pomBytes) return describePom(pomBytes);
    if (manifest) {
      const { version, licenses } = parsePackageJson(manifest);
      return { version, licenses };
    }
  } catch (error) {
    if (!(error instanceof FormatError)) throw error;
  }
  return { licenses: [] };
}

function describePom(bytes: Buffer): Description {
  const pom = parsePom(bytes);
  const version = interpolator(pom)(pom.version);
  return { version: /^[\w.+~-]+$/.test(version) ? version : undefined, licenses: pom.licenses };
}
