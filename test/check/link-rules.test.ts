import { cpSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { checkTree } from '../../src/check/check.js';
import { oldestJava } from '../../src/check/oldest-java.js';
import { supertypesOf } from '../../src/formats/class-file.js';
import { check } from '../../src/index.js';
import { openStagedTree } from '../../src/stage/staged-tree.js';
import { mutations } from '../support/fuzz.js';
import { makeProject } from '../support/project.js';
import { writeFiles } from '../support/scratch.js';
import { NODE_PROGRAMS, SCRIPTS } from './programs.js';
import { classFile, CLI_DEFAULTS, expectFindings, treeOf } from './trees.js';

/** A class with a long constant, which takes two places, and then its supertypes. */
function subclass(java, ...supertypes) {
  const head = classFile(java, 'main', ...supertypes);
  const texts = supertypes.length + 1;
  head.writeUInt16BE(texts + supertypes.length + 3, 8);
  const [parent, ...interfaces] = supertypes.map((_, index) => [0, texts + 3 + index]);
  const rest = [[5, ...Buffer.alloc(8)], supertypes.map((_, index) => [7, 0, index + 2]), [0, 1, 0, 0], parent];
  return Buffer.concat([head, Buffer.from([rest, 0, interfaces.length, interfaces].flat(3))]);
}

const mainWith = (supertypes, jar, vars) => ({
  settings: { runtime: 'jar' },
  vars: { 'main-class': 'app.Main', ...vars },
  jar: { 'app/Main.class': subclass(8, ...supertypes), ...jar },
});
const loading = (clauses, jar, more) => ({ code: `(ns app.core ${clauses})\n(defservice service [])`, jar, ...more });
const exec = (command, files, vars, hooks = []) => ({
  settings: { runtime: 'exec' },
  vars: { command, ...vars },
  files,
  manifest: { hooks: { debian: { postinst: [{ lines: hooks }] }, redhat: {} } },
});
const DEEP = { 'a/b.clj': '(ns a.b (:use a.c))', 'a/c.cljc': '(ns a.c\n #?(:clj (:import (far.away One Two))))' };
const NEWER_PARENT = mainWith(
  ['lib/Base'],
  { 'lib/Base.class': subclass(21, 'java/lang/Object') },
  { 'java-versions': [17] },
);

expectFindings([
  ["Java's own supertypes", mainWith(['java/lang/Object', 'javax/sql/DataSource', 'com/sun/net/httpserver/Filter'])],
  [
    "an interface of the main class's parent",
    mainWith(['lib/Base'], { 'lib/Base.class': subclass(8, 'java/lang/Object', 'javax/servlet/Filter') }),
    'error missing-class demo.jar!lib/Base.class: lib.Base inherits from javax.servlet.Filter*loads it from app.Main',
  ],
  ['a parent in a multi-release folder', mainWith(['lib/Base'], { 'META-INF/versions/9/lib/Base.class': '' })],
  [
    'one that Class-Path may supply',
    mainWith(['a/B'], { 'META-INF/MANIFEST.MF': 'Class-Path: /usr/share/java/b.jar' }),
    'warning missing-class',
  ],
  [
    'one that an agent may supply',
    mainWith(['a/B'], {}, { env: { JAVA_TOOL_OPTIONS: '-javaagent:a' } }),
    'warning missing-class',
  ],
  ['one that only old Javas have', mainWith(['javax/xml/bind/Binder']), 'warning missing-class*Java 11, 17, 21 and 25'],
  [
    'the same for new Javas alone',
    mainWith(['javax/xml/bind/Binder'], {}, { 'java-versions': [17] }),
    'error missing-class',
  ],
  ['the same for Java 8', mainWith(['javax/xml/bind/Binder'], {}, { 'java-versions': [8] })],
  [
    'one behind a Class-Path that does not ship',
    mainWith(['a/B'], { 'META-INF/MANIFEST.MF': 'Class-Path: lib/b.jar' }),
    'error missing-class',
  ],
  ['a parent that is too new', NEWER_PARENT, 'error class-version*lib/Base.class'],
  [
    'imports, all the way down',
    loading('(:require [a.b])', DEEP),
    'error missing-class demo.jar!a/c.cljc:2: a.c imports far.away.One*from app.core, through a.b*1 more',
  ],
  [
    'a require, all the way down',
    loading('(:require (a b))', { ...DEEP, 'a/c.cljc': null }),
    'error missing-namespace demo.jar!a/b.clj:1: a.b requires a.c',
  ],
  [
    'a require of a listed namespace that is missing',
    loading('(:require a.b)', {}, { list: ['a.b/service', 'app.core/service'] }),
    'error missing-namespace',
    'warning unknown-service',
  ],
  [
    'an import that cli-defaults.sh may supply',
    loading('(:import far.One)', {}, { files: { [CLI_DEFAULTS]: 'CLASSPATH+=:/jars/*' } }),
    'warning missing-class',
  ],
  [
    'or its agent',
    loading('(:import far.One)', {}, { files: { [CLI_DEFAULTS]: 'JAVA_ARGS+=" -javaagent:a"' } }),
    'warning missing-class',
  ],
  ['a record', loading('(:require my-app.b) (:import my_app.b.Row)', { 'my_app/b.clj': '(ns my-app.b)' })],
  ['two namespaces in one file', loading('(:require a.b a.c)', { 'a/b.clj': '(ns a.c) (ns a.b (:require app.core))' })],
]);

test('the oldest Java is that of the newest class that the start loads', () => {
  expect(oldestJava(treeOf(NEWER_PARENT))).toEqual({ version: 21, reason: 'lib/Base.class in demo.jar' });
  expect(oldestJava(treeOf({ jar: { 'unused/New.class': classFile(21) } })).version).toBe(8);
  expect(oldestJava(treeOf({ files: { 'demo.jar': 'damaged' } }))).toBeUndefined();
});

test('a damaged class never crashes the reader', () => {
  fc.assert(fc.property(mutations(subclass(8, 'a/B', 'a/C')), (bytes) => Array.isArray(supertypesOf(bytes))));
});

const MISSING = { 'lib/a/main.js': "require('gone')" };
expectFindings([
  ...[...NODE_PROGRAMS, ...SCRIPTS].map(([title, command, files, ...found]) => [title, exec(command, files), ...found]),
  ['a module that a hook installs', exec('node lib/a/main.js', MISSING, {}, ['npm ci']), 'warning missing-module'],
  ['one on NODE_PATH', exec('node lib/a/main.js', MISSING, { env: { NODE_PATH: '/x' } }), 'warning missing-module'],
  ['one after a preloaded module', exec('node -r ./lib/a/main.js lib/a/main.js', MISSING)],
  ['the same by NODE_OPTIONS', exec('node lib/a/main.js', MISSING, { env: { NODE_OPTIONS: '-r /x' } })],
  [
    'one from another folder',
    exec('node lib/a/main.js', MISSING, { 'working-dir': '/srv' }),
    'error missing-module lib/a/main.js:1',
  ],
  [
    'a start in a folder of lib/',
    exec('node main.js serve', { 'lib/a/main.js': '' }, { 'working-dir': '{{paths.app}}/lib/a' }),
  ],
  ["a script of the host's", exec('node /srv/main.js')],
  [
    'an interpreter that nothing installs',
    exec('lib/a/run', { 'lib/a/run': '#!/usr/bin/python3' }),
    'warning interpreter',
  ],
  ['one that is depended on', exec('lib/a/run', { 'lib/a/run': '#!/usr/bin/env python3' }, {}, ['python3 (>= 3.9)'])],
  [
    "one of the build machine's",
    exec('lib/a/run', { 'lib/a/run': '#!/home/a/venv/bin/python' }),
    'warning interpreter*not install',
  ],

  [
    'a variable in a command',
    exec('web --config ${CONFIG_DIR}/a'),
    'warning unexpanded-variable*Write {{paths.config}}.',
  ],
  ['one in env', exec('web', {}, { env: { PATH: '/x:$PATH' } }), 'warning unexpanded-variable*vars.env.PATH'],
  [
    'one for Windows',
    exec('web', {}, { 'windows-command': 'web %LOG_DIR%' }),
    'warning unexpanded-variable*paths.logs',
  ],
  ['one that a shell expands', exec(['/bin/sh', '-ec', 'exec web $DATA_DIR'])],
  ["the program's own placeholder", exec('web --format $remote_addr')],
  ['a low port in a command', exec('web --listen :443 --port=8080'), 'warning port-privileged*port 443'],
  ['one in health-url', exec('web', {}, { 'health-url': 'http://localhost/up' }), 'warning port-privileged*port 80'],
  ['one with the capability', exec('web --port 80', {}, { capabilities: ['net_bind_service'] })],
  ['one that a hook opens', exec('web --port 80', {}, {}, ['setcap cap_net_bind_service=+ep web'])],
  ["another machine's port", exec('web --smtp-port 25', {}, { env: { SMTP_PORT: '25' } })],
  [
    'a secret in env',
    exec('web', {}, { env: { DB_PASSWORD: 'x', API_TOKEN: '/etc/token' } }),
    'warning secret-variable*DB_PASSWORD',
  ],
]);

test("each CPU's tree is checked, and what they share is said once", () => {
  const forCpu = (architecture, more) => ({
    ...exec('lib/a/web $LOG_DIR', { 'lib/a/web': '#!/bin/sh' }),
    settings: { runtime: 'exec', architecture },
    ...more,
  });
  const tree = treeOf(forCpu('amd64', { manifest: { otherCpus: ['arm64'] } }));
  const other = treeOf(forCpu('arm64', { manifest: { native: { 'lib/a/web': { system: 'windows' } } } }));
  cpSync(other.folder, join(tree.folder, 'cpus/arm64'), { recursive: true });
  expect(checkTree(tree).map(({ cause }) => cause)).toEqual([
    'for arm64, lib/a/web is a program for Windows',
    expect.stringMatching(/^vars.command holds/),
  ]);
});

test('what is remembered from one check to the next follows the files', async () => {
  const settings = { runtime: 'exec', paths: ['a'], vars: { command: 'node lib/a/main.js' } };
  const project = makeProject(settings, { 'a/main.js': "require('./b')", 'a/b.js': "require('http')" });
  const errors = async () => (await check({ project })).errors;
  expect([await errors(), await errors()]).toEqual([0, 0]);
  writeFiles(project, { 'a/b.js': "require('gone')" });
  expect([await errors(), await errors()]).toEqual([1, 1]);
});

test('a linked script finds its modules from where it really is', () => {
  const files = { 'lib/a/real/bin.js': "#!/usr/bin/env node\nrequire('./b')", 'lib/a/real/b.js': "require('gone')" };
  const { folder } = treeOf(exec('lib/a/link', files));
  symlinkSync('real/bin.js', join(folder, 'lib/a/link'));
  expect(checkTree(openStagedTree(folder)).map(({ rule, file }) => [rule, file])).toEqual([
    ['missing-module', 'lib/a/real/b.js'],
  ]);
});
