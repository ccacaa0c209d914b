import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { test as testPackage } from '../../src/api/test.js';
import { buildTree, smallTree } from '../support/packages.js';
import { makeProject } from '../support/project.js';
import { scratch } from '../support/scratch.js';

const env = { PATH: scratch({ podman: '#!/bin/sh\nexit 1' }) };
const { paths } = await buildTree(smallTree({ settings: { name: 'other' } }), ['deb']);

test.each([
  ['needs podman or docker, which is not on the PATH', { env: { PATH: scratch() } }],
  ['needs docker', { engine: 'docker' }],
  ['and not windows', { target: 'windows' }],
  ['and not el-6', { target: 'el-6' }],
  ['it is not a package of demo in the deb format', { upgradeFrom: paths.deb }],
])('before any work, a test is refused: %s', async (message, options) => {
  const project = makeProject();
  await expect(testPackage({ project, env, ...options })).rejects.toThrow(message);
  expect(existsSync(join(project, 'target'))).toBe(false);
});
