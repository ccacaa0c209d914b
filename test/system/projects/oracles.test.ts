import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { cpuOfBinary, readBinary } from '../../../src/compose/binaries.js';
import { wholeFile } from '../../../src/formats/pieces.js';
import { composed } from '../../support/composed.js';
import { projectFile } from '../../support/project.js';
import { scratch } from '../../support/scratch.js';

const captures = (text, pattern) => [...text.matchAll(pattern)].map(([, found]) => found);

test("ELF headers read as readelf reads them, for a sample of this machine's programs and libraries", async () => {
  const { stdout: multiarch } = await execa('gcc', ['-print-multiarch']);
  const { stdout: cpu } = await execa('dpkg', ['--print-architecture']);
  const files = ['/usr/bin', `/usr/lib/${multiarch}`].flatMap((folder) =>
    readdirSync(folder, { withFileTypes: true }).flatMap((entry) => (entry.isFile() ? join(folder, entry.name) : [])),
  );
  let count = 0;
  for (const file of files.filter((_, index) => index % 10 === 0)) {
    const { stdout } = await execa('readelf', ['-hldVW', file], { reject: false, env: { LC_ALL: 'C' } });
    const binary = readBinary(wholeFile(file));
    expect([file, binary !== null]).toEqual([file, /Type: +(EXEC|DYN)/.test(stdout)]);
    if (!binary) continue;
    count++;
    const versions = stdout.split('Version needs section')[1] ?? '';
    const needs = captures(stdout, /Shared library: \[(.*)\]/g).map((name) => {
      const block = versions.split('File: ').find((part) => part.startsWith(`${name} `)) ?? '';
      return [name, captures(block, /Name: (\S+) +Flags: none/g).sort()];
    });
    expect({ file, cpu: cpuOfBinary(binary), ...binary }).toMatchObject({
      file,
      cpu,
      soname: captures(stdout, /Library soname: \[(.*)\]/g)[0],
      interpreter: captures(stdout, /program interpreter: (.*)\]/g)[0],
    });
    expect(binary.needs).toEqual(Object.fromEntries(needs));
  }
  expect(count).toBeGreaterThan(30);
});

test('a 32-bit ELF library and a Windows program, as their compilers make them', async () => {
  const cwd = scratch({ 'a.c': 'int main(void) { return 0; }' });
  await execa('gcc', ['-m32', '-shared', '-nostdlib', '-Wl,-soname,liba.so.1', '-o', 'a.so', 'a.c'], { cwd });
  await execa('gcc', ['-m32', '-shared', '-nostdlib', '-Wl,--no-as-needed', '-o', 'b.so', 'a.so'], { cwd });
  await execa('x86_64-w64-mingw32-gcc', ['-o', 'a.exe', 'a.c'], { cwd });
  const [library, program] = ['b.so', 'a.exe'].map((name) => readBinary(wholeFile(join(cwd, name))));
  expect([cpuOfBinary(library), library.needs]).toEqual(['i386', { 'liba.so.1': [] }]);
  const { stdout } = await execa('x86_64-w64-mingw32-objdump', ['-p', 'a.exe'], { cwd });
  expect([cpuOfBinary(program), Object.keys(program.needs)]).toEqual(['amd64', captures(stdout, /DLL Name: (.*)/g)]);
});

test.each([
  [{}, { '.gitignore': 'dist\n*.log\n' }],
  [{ main: './dist/a.js' }, { '.gitignore': 'dist\n', '.npmignore': 'src\n', 'docs/.npmignore': '*.md\n' }],
  [{ files: ['dist/*.js', 'docs', '!docs/b.md'], bin: 'src/cli.js' }, {}],
])('npm: . takes what npm pack takes, with %j and %j', async (fields, ignores) => {
  const names = [
    'dist/a.js',
    'dist/a.map',
    'src/cli.js',
    'src/x.orig',
    'docs/a.md',
    'docs/b.md',
    'README.md',
    'x.log',
    'package-lock.json',
  ];
  const cwd = scratch({
    'ezbake.yaml': projectFile({ runtime: 'exec', dependencies: [{ npm: '.' }], vars: { command: 'node' } }),
    'package.json': JSON.stringify({ name: 'api', version: '1.0.0', ...fields }),
    ...Object.fromEntries(names.map((name) => [name, ''])),
    ...ignores,
  });
  const { stdout } = await execa('npm', ['pack', '--dry-run', '--json', '--offline', '--no-update-notifier'], { cwd });
  const [{ files }] = Object.values(JSON.parse(stdout));
  const packed = files.filter(({ path }) => path !== 'ezbake.yaml').map(({ path }) => `api/${path}`);
  expect((await composed(cwd)).lib).toEqual(packed.sort());
});
