import { checkTree } from '../../src/check/check.js';
import { treeOf } from './trees.js';

const withLogbackIn = (path) =>
  treeOf({
    conf: 'global.logging-config: ${CONFIG_DIR}/logback.xml',
    files: { 'ext/project-files/logback.xml': '<configuration/>' },
    manifest: { extras: [{ path: 'ext/project-files/logback.xml', install: { path } }] },
  });

test('a project file in the config folder is there on Windows too', () => {
  expect(checkTree(withLogbackIn('/etc/puppetlabs/demo'), ['deb', 'windows'])).toEqual([]);
  expect(checkTree(withLogbackIn('/etc/other'), ['deb', 'windows'])).toMatchObject([{ rule: 'logging-config' }]);
});
