import { existsSync, readdirSync, readFileSync, realpathSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { attempt, EzbakeError } from '../support/errors.js';
import type { Environment } from '../support/reporter.js';

const JVM_FOLDERS = ['/usr/lib/jvm', '/usr/lib64/jvm', '/usr/java', '/opt/java'];

/** As on a host: JAVA_HOME's if it fits, or else the best of the `accepted` versions that is installed. */
export function findJava(accepted: readonly number[], env: Environment): string {
  const homes = JVM_FOLDERS.flatMap(
    (folder) => attempt(() => readdirSync(folder))?.map((name) => join(folder, name)) ?? [],
  );
  const chosen = env.JAVA_HOME && join(env.JAVA_HOME, 'bin');
  const found = [chosen, ...(env.PATH ?? '').split(delimiter), ...homes.map((home) => join(home, 'bin'))].flatMap(
    (folder) => (folder && existsSync(join(folder, 'java')) ? { folder, version: versionIn(folder) } : []),
  );
  const best =
    found.find(({ folder, version }) => folder === chosen && accepted.includes(version)) ??
    // A version manager's shim tells no version, and is the last resort.
    [...accepted, 0].flatMap((wanted) => found.filter(({ version }) => version === wanted))[0];
  if (best) return join(best.folder, 'java');
  const seen = [...new Set(found.map(({ version }) => `Java ${version}`))].join(' and ');
  throw new EzbakeError(`the service needs Java ${accepted.join(' or ')}, and this machine has ${seen || 'none'}`, {
    fix: 'Install one of those, or name a JVM in JAVA_BIN.',
  });
}

function versionIn(bin: string): number {
  const home = join(realpathSync(join(bin, 'java')), '../..').replace(/\/jre$/, '');
  const release = attempt(() => readFileSync(join(home, 'release'), 'utf8')) ?? '';
  return Number(/^JAVA_VERSION="(?:1\.)?(\d+)/m.exec(release)?.[1] ?? 0);
}
