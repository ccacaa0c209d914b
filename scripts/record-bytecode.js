// Runs the bundle on a small project, and saves the bytecode of the functions that ran. Their results do not matter.
import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { bytecodeFile, loadBundle } from '../bin/load-bundle.js';
import { importSource } from './import-source.js';

async function record(...commandLines) {
  const file = bytecodeFile(commandLines[0]);
  process.setSourceMapsEnabled(false);
  const bundle = loadBundle(file);
  for (const argv of commandLines) await bundle.main(argv);
  writeFileSync(file, bundle.record());
}

const project = mkdtempSync(join(tmpdir(), 'ezbake-bytecode-'));
cpSync('fixtures/trapperkeeper', project, { recursive: true, filter: (path) => !/(target|output|\.lock)$/.test(path) });
const artifact = join(project, 'repository/g/a/1');
mkdirSync(artifact, { recursive: true });
const test =
  '<dependency><groupId>g</groupId><artifactId>b</artifactId><version>${project.version}</version><scope>test</scope></dependency>';
writeFileSync(
  join(artifact, 'a-1.pom'),
  `<project><groupId>g</groupId><artifactId>a</artifactId><version>1</version><dependencies>${test}</dependencies></project>`,
);
const { ZipWriter } = await importSource('src/formats/zip/writer.ts');
const jar = new ZipWriter((block) => writeFileSync(join(artifact, 'a-1.jar'), block, { flag: 'a' }));
jar.add('a.clj', Buffer.from('(ns a)'), { time: 0 });
jar.finish();

const flags = ['-C', project, '--set', 'repositories=[repository]', '--set', 'dependencies=["g:a:1", {path: greeter}]'];
await record(['--help']);
await record(['check', ...flags], ['stage', ...flags], ['build', '--no-check', '-t', 'deb,rpm', ...flags]);
rmSync(project, { recursive: true });
process.exitCode = 0;
