import { existsSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { dockerBuild } from '../../../src/api/docker-build.js';
import { CheckFailure } from '../../../src/index.js';
import { findBuilder, imageName } from '../../../src/package/image/build-image.js';
import { scratch } from '../../support/scratch.js';
import { serviceOf } from '../../support/settings.js';

const project = (more = '') =>
  scratch({
    'ezbake.yaml': `name: demo\nversion: 1.0.0\nruntime: exec\nrepositories: []\nvars:\n  command: sleep 1\n${more}`,
  });

test('the first builder that is installed is taken, unless one is named', () => {
  const env = { PATH: scratch({ 'docker/is-a-folder': '', podman: '#!/bin/sh\n', buildah: '#!/bin/sh\n' }) };
  expect(findBuilder({ env })).toBe('podman');
  expect(findBuilder({ env, builder: 'buildah' })).toBe('buildah');
  expect(() => findBuilder({ env, builder: 'docker' })).toThrow('needs docker, which is not on the PATH');
  expect(() => findBuilder({ env, builder: 'podmen' })).toThrow('Did you mean "podman"?');
});

test.each([
  [{ name: 'Demo', version: '1.0.0+7' }, 'demo:1.0.0_7'],
  [{ version: '1.0.0-SNAPSHOT' }, 'demo:1.0.0.SNAPSHOT.2026.01.02T0304'],
  [{ vars: { docker: { 'image-name': 'localhost:5000/a/b' } } }, 'localhost:5000/a/b:1.0.0'],
  [{ vars: { docker: { 'image-name': 'a/b:latest' } } }, 'a/b:latest'],
])('the image of %j is %s', (settings, image) => {
  expect(imageName(serviceOf(settings), { file: 'ezbake.yaml', origins: {} })).toBe(image);
});

test('a missing builder and a bad name are refused before anything is staged', async () => {
  const folder = project('  docker: {image-name: a/B}\n');
  await expect(
    dockerBuild({ project: folder, set: ['vars.docker.image-name=a'], env: { PATH: scratch() } }),
  ).rejects.toThrow(/needs docker, podman or buildah.*\n {2}Fix: /);
  await expect(dockerBuild({ project: folder, env: { PATH: scratch({ docker: '#!/bin/sh\n' }) } })).rejects.toThrow(
    'ezbake.yaml:7: an image cannot be named "a/B:1.0.0"',
  );
  expect(existsSync(join(folder, 'target'))).toBe(false);
});

test('the builder runs in the staged tree, and its failure comes with its last words', async () => {
  const bin = scratch({ docker: '#!/bin/sh\necho "$PWD $*" >"$0.call"\necho no engine >&2\nexit 1\n' });
  const folder = project();
  const env = { ...process.env, PATH: bin + delimiter + process.env.PATH };
  await expect(dockerBuild({ project: folder, env })).rejects.toThrow(
    'docker could not build the image\n  no engine\n',
  );
  expect(readFileSync(join(bin, 'docker.call'), 'utf8')).toBe(`${folder}/target/staging build --tag demo:1.0.0 .\n`);
});

test('an error of the check stops the builder from running, unless told not to check', async () => {
  const bin = scratch({ docker: '#!/bin/sh\n: >"$0.call"\n' });
  const env = { ...process.env, PATH: bin + delimiter + process.env.PATH };
  const options = { project: project(), set: ['vars.command=lib/missing'], env };
  await expect(dockerBuild(options)).rejects.toThrow(CheckFailure);
  expect(existsSync(join(bin, 'docker.call'))).toBe(false);
  expect(await dockerBuild({ ...options, check: false })).toMatchObject({ image: 'demo:1.0.0', builder: 'docker' });
  expect([join(bin, 'docker.call'), join(options.project, 'output')].map(existsSync)).toEqual([true, false]);
});
