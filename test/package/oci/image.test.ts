import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from '../../../src/api/build.js';
import { planImage } from '../../../src/package/oci/plan.js';
import { readPackage } from '../../../src/package/read.js';
import { madeUpImage, readImages } from '../../support/images.js';
import { buildTree, smallTree } from '../../support/packages.js';
import { FIXED_TIME, makeProject, stageIt } from '../../support/project.js';
import { scratch, writeFiles } from '../../support/scratch.js';

const SYSTEM = {
  bin: { target: 'usr/bin' },
  'usr/bin/sh': 'a shell',
  'etc/passwd': 'root:x:0:0::/root:/bin/sh\nother:x:999:999::/:/bin/sh',
  'etc/group': 'root:x:0:\nother:x:999:\nmore:x:998:\n',
  var: { mode: 0o751 },
  'var/log': { target: '../logs' },
};
const base = madeUpImage([SYSTEM], ['s390x', 'arm64', 'amd64']);
const env = { ...FIXED_TIME, PATH: process.env.PATH, XDG_CACHE_HOME: scratch() };

function settingsWith({ vars, ...settings } = {}) {
  const docker = { 'base-image': 'oci-archive:base.tar' };
  return { runtime: 'exec', layout: 'fhs', ...settings, vars: { command: 'lib/app/serve', docker, ...vars } };
}

function project(settings) {
  const files = { 'app/serve': '#!/bin/sh\n', 'config/conf.d/a.conf': 'a: 1\n', 'base.tar': base.archive };
  return makeProject({ ...settingsWith(settings), paths: ['app'] }, files);
}

async function image(folder, options) {
  const { packages } = await build({ project: folder, targets: ['oci'], check: false, env, ...options });
  return { path: packages[0].path, ...readImages(packages[0].path) };
}

describe('on a base for several CPUs', () => {
  const folder = project();
  let built;
  beforeAll(async () => (built = await image(folder)));

  test("it runs the service's program as a new account, on the usual CPUs", () => {
    expect(built.path).toBe(join(folder, 'output/oci/demo-1.0.0.oci.tar'));
    expect(built.images.map(({ architecture }) => architecture)).toEqual(['amd64', 'arm64']);
    const [{ config, layers }] = built.images;
    expect(config).toMatchObject({ User: '998:997', Entrypoint: ['/usr/share/demo/lib/app/serve'] });
    expect([config.Cmd, config.Env]).toEqual([undefined, expect.arrayContaining(['A=b=c', 'DATA_DIR=/var/lib/demo'])]);
    expect(String(layers[1].entries['etc/passwd'].content)).toBe(
      `${SYSTEM['etc/passwd']}\ndemo:x:998:997:demo service:/var/lib/demo:/sbin/nologin\n`,
    );
  });

  test("the base's links and the modes of its folders stay", () => {
    const { entries } = built.images[0].layers[1];
    expect([entries['var/log'], entries['logs/demo'].type, entries.var.mode]).toEqual([undefined, 'directory', 0o751]);
  });

  test('inspect reads what was added to the base', async () => {
    const { format, fields, files } = await readPackage(built.path);
    expect([format, fields.Name]).toEqual(['oci', 'demo:1.0.0']);
    expect(files.find(({ path }) => path === '/etc/demo/conf.d/a.conf')).toMatchObject({ owner: 'demo', mode: 0o640 });
  });

  test('a later build with other config differs only in its last layer', async () => {
    writeFiles(folder, { 'config/docker/conf.d/a.conf': 'a: 2\n' });
    const { images } = await image(folder, { env: { ...env, SOURCE_DATE_EPOCH: '1800000000' } });
    const [before, after] = [built.images[0].layers, images[0].layers];
    expect(after.map(({ digest }, index) => digest === before[index].digest)).toEqual([true, true, true, false]);
    expect(String(after[3].entries['etc/demo/conf.d/a.conf'].content)).toBe('a: 2\n');
  });

  test('the lock holds its digest, also through a stage for other targets, and another base is noticed', async () => {
    const lock = () => readFileSync(join(folder, 'ezbake.lock'), 'utf8');
    writeFiles(folder, { 'base.tar': madeUpImage([SYSTEM]).archive });
    await expect(image(folder, { frozen: true })).rejects.toThrow('image oci-archive:base.tar: was');
    expect((await stageIt(folder)).manifest.baseImage).toBe(base.digest);
    expect(lock()).toContain(base.digest);
    await expect(image(folder, { fromStage: true })).rejects.toThrow(`it lacks ${base.digest}`);
  });
});

test('each listed CPU gets its image', async () => {
  const { images } = await image(project({ architecture: ['s390x', 'arm64'] }));
  expect(images.map(({ architecture }) => architecture)).toEqual(['s390x', 'arm64']);
});

test("a dependency's cli-defaults.sh makes the service's command the entry point", () => {
  const tree = smallTree({ settings: settingsWith(), files: { 'ext/cli_defaults/cli-defaults.sh': 'A=1' } });
  const { launch } = planImage({ ...tree, manifest: { ...tree.manifest, jars: [] } }, []);
  expect([launch.program, ...launch.args]).toEqual(['/usr/bin/demo', 'foreground']);
});

const on = (layer) => madeUpImage([SYSTEM, layer, {}]);
const java8 = {
  'usr/bin/java': { target: '/jre/bin/java' },
  'jre/bin/java': 'a',
  'jre/release': 'JAVA_VERSION="1.8.0_1"',
};
const jvm = { runtime: 'jar', vars: { command: undefined, 'main-class': 'a.B', 'java-versions': [17] } };
const damaged = Buffer.from(base.archive.toString('latin1').replaceAll('"PATH=/bin"', '"PATH=/sin"'), 'latin1');

test.each([
  [/postinst hook would have to run.*docker-build/s, { hooks: { debian: { postinst: ['true'] } } }],
  ['redhat preinst hook', { hooks: { redhat: { preinst: ['true'] } }, from: on({ 'usr/bin/rpm': 'a' }) }],
  ['and not for linux/riscv64', { architecture: 'riscv64' }],
  ['gives the id 999 to another account', { vars: { 'numeric-uid-gid': 999 } }],
  ['it has no /bin/sh', { from: on({ 'usr/.wh.bin': '' }) }],
  ['it has Java 8', { ...jvm, from: on(java8) }],
  ['is damaged', { from: { ...base, archive: damaged } }],
  ['not an uncompressed OCI archive', { from: { ...base, archive: 'text' } }],
])('a build is refused: %s', async (message, { hooks, from = base, ...settings }) => {
  const tree = smallTree({ settings: settingsWith(settings), hooks, files: { 'lib/app/serve': '#!/bin/sh\n' } });
  const pinned = { ...tree, manifest: { ...tree.manifest, jars: [], baseImage: from.digest } };
  const options = { env, project: scratch({ 'base.tar': from.archive }) };
  await expect(buildTree(pinned, ['oci'], options)).rejects.toThrow(message);
});
