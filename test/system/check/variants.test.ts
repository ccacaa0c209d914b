// Each broken variant is staged and checked, and then started on the real JVM, which must agree with the severity.
import { once } from 'node:events';
import { copyFileSync, existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { execa } from 'execa';
import { stage } from '../../../src/api/stage.js';
import { checkTree } from '../../../src/check/check.js';
import { RULES } from '../../../src/check/rules.js';
import { toWords } from '../../../src/project/schema/values.js';
import { openStagedTree } from '../../../src/stage/staged-tree.js';
import { describePlace } from '../../../src/support/errors.js';
import { copyFixture } from '../../support/cli.js';
import { scratch, writeFiles } from '../../support/scratch.js';
import { BASE, listing, STARTS } from './changes.js';
import { SOUND, variants } from './variants.js';

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => server.address().port);
  for (const server of servers) server.close();
  return ports;
}

/** As the service's user is. */
const UNPRIVILEGED = ['--bounding-set=-net_bind_service', '--inh-caps=-net_bind_service'];
const VARIANTS = variants(await freePorts(2));
const project = copyFixture('trapperkeeper', BASE);
const staging = join(project, 'target/staging');
const work = scratch();
const env = { CONFIG_DIR: join(staging, 'ext/config'), LOG_DIR: work, SET_BY_THE_HOST: 'yes' };
let server;
let outcomes;

beforeAll(async () => {
  await stage({ project });
  copyFileSync(join(staging, 'demo.jar'), join(work, 'demo.jar'));
  const script = fileURLToPath(new URL('boot-server.clj', import.meta.url));
  const options = { cwd: work, env, buffer: false, reject: false, stderr: 'ignore' };
  server = execa('java', ['-XX:TieredStopAtLevel=1', '-cp', 'demo.jar', 'clojure.main', script], options);
  outcomes = createInterface({ input: server.stdout })[Symbol.asyncIterator]();
});

afterAll(async () => {
  server.kill('SIGKILL');
  await server;
});

function trapperkeeperArguments({ vars }) {
  const paths = [
    '--config',
    join(env.CONFIG_DIR, 'conf.d'),
    '--bootstrap-config',
    join(env.CONFIG_DIR, 'bootstrap.cfg'),
  ];
  return [...paths, ...toWords(vars['tk-args'])];
}

/** Loading Trapperkeeper takes many seconds, so one JVM boots every variant that leaves its jar and options alone. */
async function bootInSharedJvm(settings) {
  server.stdin.write(`${JSON.stringify(trapperkeeperArguments(settings))}\n`);
  for (;;) {
    const { value, done } = await outcomes.next();
    if (done) throw new Error('the shared JVM has exited');
    if (value.startsWith('OUTCOME ')) return JSON.parse(value.slice('OUTCOME '.length));
  }
}

async function failInOwnJvm(settings) {
  const { runtime, vars } = settings;
  const main =
    runtime === 'jar'
      ? [vars['main-class']]
      : ['clojure.main', '-m', vars['main-namespace'], ...trapperkeeperArguments(settings)];
  const words = [`-Djava.io.tmpdir=${work}`, ...toWords(vars['java-args']), '-cp', join(staging, 'demo.jar'), ...main];
  const { exitCode, all } = await execa('setpriv', [...UNPRIVILEGED, 'java', ...words], {
    cwd: work,
    env,
    reject: false,
    all: true,
  });
  expect(exitCode).toBe(1);
  return all;
}

/** Writes `files` over a folder, and gives the function that undoes it. */
function overlay(folder, files = {}) {
  const apply = (contents) => {
    for (const [path, content] of Object.entries(contents)) {
      if (content === null) rmSync(join(folder, path));
      else writeFiles(folder, { [path]: content });
    }
  };
  const before = Object.keys(files).map((path) => [
    path,
    existsSync(join(folder, path)) ? readFileSync(join(folder, path)) : null,
  ]);
  apply(files);
  return () => apply(Object.fromEntries(before));
}

async function examine({ files, staged, set, ownJvm }) {
  const undo = [overlay(project, files)];
  try {
    await stage({ project, set });
    undo.push(overlay(staging, staged));
    const tree = openStagedTree(staging);
    const findings = checkTree(tree).map((finding) => ({ ...finding, at: describePlace(finding) }));
    return { findings, outcome: await (ownJvm ? failInOwnJvm : bootInSharedJvm)(tree.service.settings) };
  } finally {
    for (const restore of undo) restore();
  }
}

test.each(SOUND)('%s passes, and starts', async (_, files) => {
  expect(await examine({ files })).toEqual({ findings: [], outcome: 'started' });
});

test.each(VARIANTS)('$rule, $severity: $name', async (variant) => {
  const { rule, severity, at, jvm } = variant;
  const { findings, outcome } = await examine(variant);
  expect(findings).toContainEqual(expect.objectContaining({ rule, severity, at }));
  expect(outcome).toMatch(jvm);
  expect(findings.some((finding) => finding.severity === 'error')).toBe(jvm !== STARTS);
});

test('the example has no findings for pe, or for Windows', async () => {
  await stage({ project, profiles: ['pe'], set: ['targets=[deb, windows]'] });
  expect(checkTree(openStagedTree(staging))).toEqual([]);
});

test('services that Clojure has compiled are known without their source', async () => {
  const classes = scratch();
  const compile = `(require 'puppetlabs.trapperkeeper.core) (binding [*compile-path* "${classes}"] (compile 'example.spare))`;
  await execa(
    'java',
    ['-XX:TieredStopAtLevel=1', '-cp', `demo.jar:${classes}`, 'clojure.main', '-e', `${compile} (System/exit 0)`],
    { cwd: work },
  );
  const names = readdirSync(join(classes, 'example'), { recursive: true }).filter((name) => name.endsWith('.class'));
  const folder = copyFixture('trapperkeeper', {
    ...Object.fromEntries(
      names.map((name) => [`greeter/example/${name}`, readFileSync(join(classes, 'example', name))]),
    ),
    'greeter/example/cook.clj': `(ns example.cook (:require [puppetlabs.trapperkeeper.core :as tk]))
        (tk/defservice cook [Hen Oven])`,
    ...listing('example.spare/other-hen', 'example.spare/goose', 'example.cook/cook'),
  });
  const findings = checkTree(openStagedTree((await stage({ project: folder })).folder));
  expect(findings.map(({ rule, cause }) => [rule, cause])).toEqual([
    ['unknown-service', expect.stringContaining('defines no goose')],
    ['missing-protocol', expect.stringContaining('needs Oven')],
  ]);
});

test('every rule for the JVM has a variant', () => {
  const names = RULES.filter(({ topic }) => topic !== 'program').map(({ name }) => name);
  expect(new Set(VARIANTS.map(({ rule }) => rule))).toEqual(new Set(names));
});
