import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { parse } from 'yaml';
import { bin, ezbake, ezbakeOk, root } from '../../support/cli.js';
import { makeProject } from '../../support/project.js';
import { scratch } from '../../support/scratch.js';

const COMMANDS = readdirSync(join(root, 'src/commands'))
  .map((file) => file.replace('.ts', ''))
  .filter((name) => name !== 'index');
const EXEC = { runtime: 'exec', vars: { command: ['/bin/true'] } };
const project = makeProject({ ...EXEC, targets: ['tar'] }, { 'config/a.conf': 'a: 1' });

test('help lists every command', async () => {
  const { stdout } = await ezbakeOk(root, ['--help']);
  expect([...stdout.matchAll(/^ {2}([a-z-]+) {2,}[A-Z]/gm)].map(([, name]) => name)).toEqual(COMMANDS);
  expect((await ezbakeOk(root, ['--version'])).stdout).toMatch(/^ezbake \d+\.\d+\.\d+$/);
});

test.each(COMMANDS)('%s --help has examples and --json', async (name) => {
  const { stdout } = await ezbakeOk(root, [name, '--help']);
  expect(stdout).toMatch(new RegExp(`EXAMPLES\\n[^]*ezbake .*${name}`));
  expect(stdout).toContain('--json');
});

test.each([
  [['biuld'], 'error: there is no command "biuld"\n  Fix: Did you mean "build"?'],
  [['build', '--ofline'], 'error: Nonexistent flag: --ofline\n  Fix: Did you mean --offline?'],
  [['explain'], /Missing 1 required arg/],
  [['diff', 'foss'], /compares two things/],
  [['inspect', '-t', 'deb', '--config'], /different views/],
  [['with-profile', 'pe'], /needs profiles and a command/],
  [['--verbose'], /no command/],
])('bad usage %j exits 2', async (args, message) => {
  const { exitCode, stdout, stderr } = await ezbake(project, args);
  expect([exitCode, stdout]).toEqual([2, '']);
  expect(stderr).toMatch(message);
});

test.each([
  [['with-profile', 'foss,pe', 'config']],
  [['with-profile', '+pe', 'ezbake', 'config']],
  [['-p', 'foss', 'config', '-p', 'pe']],
  [['config', '--profile=pe']],
])('%j applies the profile', async (args) => {
  expect(parse((await ezbakeOk(root, ['-C', project, ...args])).stdout)).toMatchObject({
    name: 'pe-demo',
    version: '1.0.0',
  });
});

test('each command gives JSON, and nothing else, on stdout', async () => {
  const results = {};
  for (const args of [
    ['config'],
    ['manifest'],
    ['stage'],
    ['check'],
    ['inspect'],
    ['explain', 'user'],
    ['diff', 'foss', 'pe'],
    ['local-build'],
  ]) {
    results[args[0]] = JSON.parse((await ezbakeOk(project, [...args, '--json'])).stdout);
  }
  expect(results).toMatchObject({
    config: { name: 'demo' },
    manifest: { metadata: { components: {} } },
    stage: { tag: '1.0.0', folder: join(project, 'target/staging') },
    check: { ok: true, findings: [] },
    inspect: { services: [], dependencies: { tree: [] } },
    explain: { explanations: [{ kind: 'variable', value: 'demo' }] },
    diff: { same: false },
    'local-build': { packages: [{ target: 'tar', path: join(project, 'output/tar/demo-1.0.0.tar.gz') }] },
  });
});

test('with --json an error is JSON too', async () => {
  const { exitCode, stdout } = await ezbake(makeProject({ nmae: 'x' }), ['stage', '--json']);
  expect([exitCode, JSON.parse(stdout)]).toEqual([
    1,
    { error: { cause: 'unknown key "nmae"', file: 'ezbake.yaml', line: 5, details: [], fix: 'Did you mean "name"?' } },
  ]);
});

test('a summary gives paths, sizes and the next command, unless --quiet', async () => {
  expect((await ezbakeOk(project, ['build'])).stdout).toMatch(
    /^Built demo 1.0.0-1\n {2}output\/tar\/demo-1.0.0.tar.gz +[\d.]+ KiB\n {2}output\/SHA256SUMS\nNext: ezbake inspect /,
  );
  expect((await ezbakeOk(project, ['build', '--quiet'], { all: true })).all).toBe('');
});

test('colours stay out of pipes, and NO_COLOR beats FORCE_COLOR', async () => {
  const coloured = async (env) =>
    (
      await ezbakeOk(project, ['inspect'], { env: { FORCE_COLOR: undefined, NO_COLOR: undefined, ...env } })
    ).stdout.includes('\x1b[');
  expect([
    await coloured({}),
    await coloured({ FORCE_COLOR: '1' }),
    await coloured({ FORCE_COLOR: '1', NO_COLOR: '1' }),
  ]).toEqual([false, true, false]);
});

test('an unknown target is refused before any work', async () => {
  const fresh = makeProject(EXEC);
  const { exitCode, stderr } = await ezbake(fresh, ['build', '-t', 'deb,debain-12']);
  expect([exitCode, stderr, existsSync(join(fresh, 'target'))]).toEqual([
    1,
    expect.stringContaining('"debian-12"'),
    false,
  ]);
});

test('without git the error says so', async () => {
  expect((await ezbake(project, ['stage'], { env: { PATH: scratch() } })).stderr).toMatch(
    /^error: git was not found\n {2}Fix: Install git/,
  );
});

test('bash completes commands, flags and targets', async () => {
  const script = `eval "$("$0" "$1" completion bash)"
    try() { COMP_WORDS=(ezbake "$@"); COMP_CWORD=$#; _ezbake; echo "\${COMPREPLY[*]}"; }
    try ins; try build --no-; try -C x build -t deb,el-1; try inspect out`;
  const { stdout } = await execa('bash', ['-c', script, process.execPath, bin], { stripFinalNewline: false });
  expect(stdout).toBe('inspect\n--no-check --no-install-hooks\ndeb,el-10\n\n');
});
