import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { stage } from '../../src/api/stage.js';
import { checkTree } from '../../src/check/check.js';
import { RULES } from '../../src/check/rules.js';
import { activeServices, readServiceConfig } from '../../src/check/service-config.js';
import { toPlain, valueAt } from '../../src/formats/config-value.js';
import { openStagedTree } from '../../src/stage/staged-tree.js';
import { describePlace } from '../../src/support/errors.js';
import { copyFixture, root } from '../support/cli.js';
import { mutations } from '../support/fuzz.js';
import { scratch, writeFiles } from '../support/scratch.js';
import { AUTHORIZATION, CONF, expectFindings, JETTY, LIST, ROUTER, treeOf } from './trees.js';

async function staged(project) {
  return openStagedTree((await stage({ project, offline: true })).folder);
}

expectFindings([
  ['a silenced rule', { conf: '{', settings: { check: { ignore: ['config-syntax'] } } }],
  [
    'a mistyped rule',
    { conf: '{', settings: { check: { ignore: ['config-sintax'] } } },
    'error config-syntax',
    'warning unknown-rule*Did you mean "config-syntax"',
  ],
]);

test("findings name the user's own files and lines", async () => {
  const project = scratch({
    'ezbake.yaml':
      'name: demo\nversion: 1.0.0\nrepositories: []\ndependencies: [{path: part}]\nvars:\n  java-args:\n    - -Xmx1g\n    - -Xms2g\n',
    'part/ext/config/bootstrap.cfg': '# one\n# two\na/b\n',
    'part/ext/config/conf.d/a.conf': '\n\n{',
    'config/bootstrap.cfg': 'c/d\n',
  });
  expect(checkTree(await staged(project)).map((each) => [each.rule, describePlace(each), each.staged])).toEqual([
    ['config-syntax', 'part/ext/config/conf.d/a.conf:3', 'ext/config/conf.d/a.conf'],
    ['main-class', 'ezbake.yaml:4', undefined],
    ['heap-size', 'ezbake.yaml:8', undefined],
    ['unknown-service', 'part/ext/config/bootstrap.cfg:3', LIST],
    ['unknown-service', 'config/bootstrap.cfg:1', LIST],
  ]);
});

test('the hello example has no findings', async () => {
  expect(checkTree(await staged(copyFixture('hello')))).toEqual([]);
});

test('the merged config is what Trapperkeeper sees, with a place for every value', () => {
  const files = { 'ext/config/conf.d/b.ini': '[Web]\nPort = 80', 'ext/config/conf.d/c.conf': '{' };
  const config = readServiceConfig(treeOf({ conf: 'web.log = ${LOG_DIR}/a\nweb.threads = "4"', files }));
  expect(toPlain(config.root)).toEqual({ web: { port: 80, log: '/var/log/puppetlabs/demo/a', threads: 4 } });
  expect(valueAt(config.root, 'web', 'threads')).toMatchObject({ file: CONF, line: 2 });
  expect(config.complete).toBe(false);
});

test('the active services are the valid entries, each once', () => {
  expect(activeServices(treeOf({ list: ['# note', 'a/b', 'bad', 'c/d', 'a/b'] }))).toEqual([
    { service: 'a/b', file: LIST, line: 2 },
    { service: 'c/d', file: LIST, line: 4 },
  ]);
});

test('links within the tree are followed, and no others', () => {
  const { folder } = treeOf({ files: { 'ext/config/more/a.txt': 'a = 1' } });
  symlinkSync('../more/a.txt', join(folder, 'ext/config/conf.d/inside.conf'));
  symlinkSync(join(scratch({ b: 'b = 1' }), 'b'), join(folder, 'ext/config/conf.d/outside.conf'));
  symlinkSync('nowhere', join(folder, 'ext/config/conf.d/dangling.conf'));
  expect(toPlain(readServiceConfig(openStagedTree(folder)).root)).toEqual({ a: 1 });
});

test('mutated config gives findings with a cause and a fix, never a crash', () => {
  const fixture = (name) => readFileSync(join(root, 'fixtures/trapperkeeper/config/conf.d', name), 'utf8');
  const conf = ['auth.conf', 'global.conf', 'web-routes.conf', 'webserver.conf'].map(fixture).join('');
  const tree = treeOf({ list: [JETTY, ROUTER, AUTHORIZATION] });
  fc.assert(
    fc.property(mutations(conf), (bytes) => {
      writeFiles(tree.folder, { [CONF]: bytes });
      const findings = checkTree(tree);
      expect(findings.length).toBeGreaterThan(0);
      expect(findings.filter(({ file, cause, fix }) => !file || !cause || !fix)).toEqual([]);
    }),
    { numRuns: 300 },
  );
});

test('docs/checks.md lists the rules, in order', () => {
  const page = readFileSync(join(root, 'docs/checks.md'), 'utf8');
  const rules = page.slice(page.indexOf('## Rules'), page.indexOf('## Silencing'));
  expect([...rules.matchAll(/^- `([a-z-]+)`/gm)].map(([, name]) => name)).toEqual(RULES.map(({ name }) => name));
});
