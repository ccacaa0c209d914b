// Rows are a title, a command, its files, and what `check` finds. The system tests run each: it fails just where
// `check` gives an error.
const below = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([path, content]) => [`${folder}/${path}`, content]));
const library = (manifest, files) => below('node_modules/dep', { 'package.json': JSON.stringify(manifest), ...files });
const node = (title, main, files, ...found) => {
  const name = /^(import|export|await) /.test(main) ? 'main.mjs' : 'main.js';
  return [title, `node --enable-source-maps lib/a/${name}`, below('lib/a', { [name]: main, ...files }), ...found];
};
const script = (title, text, ...found) => [title, 'lib/a/run', { 'lib/a/run': text }, ...found];

const GONE = 'error missing-module*loads "gone"';
const BY_CONDITION = library(
  { exports: { '.': { browser: './none.js', import: './esm.mjs', default: './cjs.js' } } },
  { 'esm.mjs': "import 'gone'", 'cjs.js': '' },
);

export const NODE_PROGRAMS = [
  ['a script that is not there', 'node lib/a/mian.js', { 'lib/a/main.js': '' }, 'error missing-module*lib/a/mian.js'],
  ['a script without its ending', 'node lib/a/main', { 'lib/a/main.js': '' }],
  ['a folder for a script', 'node lib/a', { 'lib/a/index.js': "require('gone')" }, GONE],
  node("Node's own modules", "require('fs/promises'); require('node:test')"),
  node(
    'a missing package',
    "\nconst { a } = Object(require('gone').b)",
    {},
    'error missing-module lib/a/main.js:2*"dependencies"',
  ),
  node(
    "a package's missing package",
    "require('./b')",
    {
      'b/index.js': "module.exports = { dep: require('dep') }",
      ...library({ main: 'lib' }, { 'lib/index.js': "require('gone')" }),
    },
    'error missing-module*dep/lib/index.js loads "gone"*from lib/a/main.js, through lib/a/b/index.js',
  ),
  node('a file of a package', "require('dep/b'); require('./c')", { ...library({}, { 'b.js': '' }), 'c.json': '1' }),
  node('a file in the wrong case', "require('./Util')", { 'util.js': '' }, 'error missing-module*"./Util"'),
  node('a package that was never built', "require('dep')", library({ exports: './dist/a.js' }), 'error missing-module'),
  node(
    'modules that may not be needed',
    "try { require('gone') } catch {}\n0 && require('gone'); () => require('gone')",
  ),
  node('a require in a comment and a string', "// require('gone')\n`require('gone')`"),
  node('a require after a return', "if (process.pid) return;\nrequire('gone')"),
  node("a script's own require", "function require() {}\nrequire('gone')"),
  node(
    'a loader that is patched',
    "require('./patch'); require('gone')",
    { 'patch.js': "require('module')._resolveFilename = () => __filename" },
    'warning missing-module',
  ),
  node(
    'an ending that a module adds',
    "require.extensions['.txt'] = () => {};\nrequire('./b')",
    { 'b.txt': '' },
    'warning missing-module',
  ),
  node('a missing package all the same', "require.extensions['.txt'] = () => {};\nrequire('gone')", {}, GONE),
  node('a package that names itself', "require('own/b')", {
    'package.json': '{"name": "own", "exports": {"./*": "./*.js"}}',
    'b.js': '',
  }),
  node('an import', "export * from 'gone'", {}, GONE),
  node('an import that may fail', "await import('gone').catch(() => {})"),
  node('an import without its ending', "import './b'", { 'b.js': '' }, 'error missing-module*"./b"'),
  node('the exports for import', "import 'dep'", BY_CONDITION, GONE),
  node('the exports for require', "require('dep')", BY_CONDITION),
];

export const SCRIPTS = [
  script('a shell script', '#!/bin/sh -e\n'),
  script('a Node script', "#!/usr/bin/env node\nrequire('gone')", GONE),
  script('Windows line ends', '#!/bin/sh\r\n', 'error interpreter lib/a/run:1*Windows line ends'),
  script('the same through env', '#!/usr/bin/env node\r\n', 'error interpreter'),
  script('options through env', '#!/usr/bin/env bash -e\n', 'error interpreter*"bash -e"'),
  script('the same with -S', '#!/usr/bin/env -S bash -e\n'),
  script('an interpreter that is not shipped', '#!lib/a/python\n', 'error interpreter*lib/a/python'),
];
