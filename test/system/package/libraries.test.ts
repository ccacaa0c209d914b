import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { execa } from 'execa';
import { LIBRARY_PACKAGES } from '../../../src/package/deb/libraries.js';
import { ezbakeOk } from '../../support/cli.js';
import { scratch } from '../../support/scratch.js';

const sh = async (script) => (await execa('bash', ['-ec', script])).stdout;
const ELF_MACHINE_OFFSET = 18;
const AARCH64 = 183;

async function build(program, settings, targets) {
  const base = { name: 'demo', version: '1', runtime: 'exec', repositories: [], vars: { command: 'lib/app/run' } };
  const project = scratch({ 'ezbake.json': JSON.stringify({ ...base, ...settings }) });
  for (const folder of ['app', 'arm/app']) {
    mkdirSync(join(project, folder), { recursive: true });
    cpSync(program, join(project, folder, 'run'), { dereference: true });
  }
  const forArm = readFileSync(program);
  forArm.writeUInt16LE(AARCH64, ELF_MACHINE_OFFSET);
  writeFileSync(join(project, 'arm/app/run'), forArm);
  const { stdout, stderr } = await ezbakeOk(project, ['build', '-t', targets, '--json']);
  return { paths: JSON.parse(stdout).packages.map(({ path }) => path), stderr };
}

test("an rpm needs what rpm's own elfdeps finds, and a deb what dpkg has for the libraries", async () => {
  const program = '/usr/bin/apt-get';
  const { paths, stderr } = await build(program, { dependencies: [{ path: 'app' }] }, 'deb,rpm');
  const libraries = (text) =>
    text
      .split('\n')
      .filter((line) => line.includes('.so'))
      .sort();
  expect(libraries(await sh(`rpm -qpR '${paths[1]}'`))).toEqual(
    libraries(await sh(`/usr/lib/rpm/elfdeps --requires ${program}`)),
  );
  const depends = await sh(`dpkg-deb -f '${paths[0]}' Depends`);
  expect(depends).toMatch(/^libc6 \(>= 2\.34\), libgcc-s1, libstdc\+\+6/);
  await sh(`apt-get --simulate satisfy '${depends}'`);
  expect(stderr).toMatch(/lib\/app\/run needs libapt-pkg\.so\.6\.0, whose package is not known/);
});

test('each library is in the package that the table names', async () => {
  for (const [soname, name] of LIBRARY_PACKAGES) expect(await sh(`dpkg -L ${name}`)).toContain(`/${soname}`);
});

test('one run builds a package for each CPU, with its own files', async () => {
  const dependencies = [
    { path: 'app', architecture: 'amd64' },
    { path: 'arm/app', architecture: 'arm64' },
  ];
  const { paths } = await build('/bin/sleep', { architecture: ['amd64', 'arm64'], dependencies }, 'deb,rpm,tar');
  expect(paths.map((path) => basename(path))).toEqual([
    'demo_1-1_amd64.deb',
    'demo_1-1_arm64.deb',
    'demo-1-1.x86_64.rpm',
    'demo-1-1.aarch64.rpm',
    'demo-1.x86_64.tar.gz',
    'demo-1.aarch64.tar.gz',
  ]);
  const machine = (deb) =>
    sh(`dpkg-deb --fsys-tarfile '${deb}' | tar -xO --wildcards '*/app/run' | od -An -tu1 -j18 -N1`);
  expect((await Promise.all(paths.slice(0, 2).map(machine))).map(Number)).toEqual([62, AARCH64]);
});
