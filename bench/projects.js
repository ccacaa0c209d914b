// The work that is measured: the Trapperkeeper example, the same for the peers, and one ten times its size.
import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { parse, stringify } from 'yaml';
import { importSource } from '../scripts/import-source.js';
import { run } from './measure.js';

const REPOSITORY = '/usr/share/maven-repo';
const EXAMPLE = 'fixtures/trapperkeeper';
const settings = parse(readFileSync(join(EXAMPLE, 'ezbake.yaml'), 'utf8'));

export function write(file, content) {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, content);
}

export function exampleProject(folder) {
  cpSync(EXAMPLE, folder, { recursive: true, filter: (path) => !/\/(target|output)$/.test(path) });
  return folder;
}

/** Gives the environment that keeps Leiningen on this disk. */
export function leinProject(folder) {
  const home = join(exampleProject(folder), 'home');
  const vectors = settings.dependencies
    .filter((one) => typeof one === 'string')
    .map((one) => one.replace(/(.*):(.*):(.*)/, '[$1/$2 "$3"]'));
  write(
    join(folder, 'project.clj'),
    `(defproject demo "1.0.0" :source-paths ["greeter"] :dependencies [${vectors.join(' ')}])`,
  );
  write(
    join(home, 'profiles.clj'),
    `{:user {:local-repo "${home}/repository" :mirrors {#".*" {:name "none" :url "file://${home}/empty"}}}}`,
  );
  run({ command: ['cp', '-rs', `${REPOSITORY}/.`, join(home, 'repository')] });
  return { LEIN_HOME: home, LEIN_ROOT: 'yes' };
}

/** Unpacks our deb, so that dpkg-deb and rpmbuild pack the same files. Gives their command lines. */
export function peerPackagers(folder, deb) {
  const tree = join(folder, 'tree');
  const spec = join(folder, 'demo.spec');
  write(
    spec,
    'Name: demo\nVersion: 1\nRelease: 1\nSummary: Demo\nLicense: none\nBuildArch: noarch\nAutoReqProv: no\n%description\nDemo\n%files\n/*\n',
  );
  run({ command: ['dpkg-deb', '--raw-extract', deb, tree] });
  const macros = [`_topdir ${folder}`, '_binary_payload w6.gzdio'].flatMap((macro) => ['--define', macro]);
  return {
    deb: join(folder, 'peer.deb'),
    dpkg: ['dpkg-deb', '-Zgzip', '--build', tree, join(folder, 'peer.deb')],
    rpmbuild: ['rpmbuild', '-bb', '--noclean', '--buildroot', tree, ...macros, spec],
  };
}

/** The example, and nine more copies of each of its jars with their entries under other names. */
export async function tenfoldProject(folder, artifacts) {
  const [{ openZip }, { ZipWriter }] = await Promise.all(
    ['reader', 'writer'].map((name) => importSource(`src/formats/zip/${name}.ts`)),
  );
  const pom = (id, needs) =>
    `<project><groupId>copies</groupId><artifactId>${id}</artifactId><version>1</version><dependencies>${needs.map((other) => `<dependency><groupId>copies</groupId><artifactId>${other}</artifactId><version>1</version></dependency>`).join('')}</dependencies></project>`;
  const jars = artifacts.filter(({ kind }) => kind === 'maven');
  const roots = [];
  exampleProject(folder);
  for (let copy = 1; copy < 10; copy++) {
    const ids = jars.map((_, index) => `copy${copy}-${index}`);
    roots.push(`copies:${ids[0]}:1`);
    jars.forEach(({ group, name, version, classifier }, index) => {
      const file = `${[name, version, classifier].filter(Boolean).join('-')}.jar`;
      const original = openZip(readFileSync(join(REPOSITORY, ...group.split('.'), name, version, file)));
      const blocks = [];
      const zip = new ZipWriter((block) => blocks.push(Buffer.from(block)));
      for (const entry of original.entries)
        zip.addCompressed(`copy${copy}/${entry.name}`, entry, original.compressed(entry));
      zip.finish();
      const stem = join(folder, 'repository/copies', ids[index], '1', `${ids[index]}-1`);
      write(`${stem}.jar`, Buffer.concat(blocks));
      write(`${stem}.pom`, pom(ids[index], index === 0 ? ids.slice(1) : []));
    });
  }
  write(
    join(folder, 'ezbake.yaml'),
    stringify({
      ...settings,
      repositories: [REPOSITORY, 'repository'],
      dependencies: [...settings.dependencies, ...roots],
    }),
  );
  return folder;
}
