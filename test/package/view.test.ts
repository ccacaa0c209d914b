import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readPackage } from '../../src/package/read.js';
import { viewTarget } from '../../src/package/view.js';
import { awkwardTree, buildTree, comparable, smallTree } from '../support/packages.js';
import { scratch } from '../support/scratch.js';

const view = async (target, settings = {}, hooks = {}) => (await viewTarget(smallTree({ settings, hooks }), target))[0];
const needs = async (...args) => {
  const { Depends, Requires = '' } = (await view(...args)).fields;
  return (Depends ?? Requires).split(', ');
};
const java = async (...args) =>
  (await needs(...args)).filter((name) => /^\(?(openjdk|java|jre|temurin|zulu)-/.test(name));
const paths = ({ files }) => files.map(({ path }) => path);

describe('Java', () => {
  test.each([
    ['debian-11', 'openjdk-17-jre-headless | openjdk-11-jre-headless'],
    ['debian-12', 'openjdk-17-jre-headless'],
    ['debian-13', 'openjdk-21-jre-headless | openjdk-25-jre-headless'],
    ['el-6', 'java-1.8.0-openjdk-headless'],
    ['el-7', 'java-11-openjdk-headless'],
    ['el-10', '(java-21-openjdk-headless or java-25-openjdk-headless)'],
    ['fedora-43', '(java-21-openjdk-headless or java-25-openjdk-headless)'],
    ['fedora-45', 'java-25-openjdk-headless'],
  ])('fault "The required JRE is not in the distribution": %s needs %s', async (target, expected) => {
    expect(await java(target)).toEqual([expected]);
  });

  test.each([
    ['debian-13', { 'puppet-platform-version': 8 }, 'openjdk-21-jre-headless'],
    ['el-8', { 'puppet-platform-version': 7 }, '(java-11-openjdk-headless or java-1.8.0-openjdk-headless)'],
    ['amazon-2', { 'puppet-platform-version': 8 }, 'java-17-amazon-corretto-headless'],
    ['sles-16', { 'puppet-platform-version': 9 }, '(java-25-openjdk-headless or java-21-openjdk-headless)'],
    ['fedora-44', { 'puppet-platform-version': 8 }, 'jre-21-headless'],
    ['sles-15', { 'java-versions': [8] }, 'java-1_8_0-openjdk-headless'],
    ['amazon-2023', { 'java-versions': [21] }, 'java-21-amazon-corretto-headless'],
    ['deb', { 'java-versions': [29, 8] }, 'openjdk-29-jre-headless | openjdk-8-jre-headless'],
  ])('%s with %j needs %s', async (target, vars, expected) => {
    expect(await java(target, { vars })).toEqual([expected]);
  });

  test('a row that has no fitting version is refused when it is only viewed, too', async () => {
    await expect(view('el-10', { vars: { 'java-versions': [17] } })).rejects.toThrow(
      /^ezbake.yaml: the service needs Java 17/,
    );
  });

  test('a project names other packages, or none', async () => {
    const others = { java: ['temurin-21-jre', 'zulu-21 >= 21.0.2'] };
    const settings = { platforms: { 'el-9': others, 'el-7': others, deb: { java: [] } } };
    expect(await java('el-9', settings)).toEqual(['(temurin-21-jre or zulu-21 >= 21.0.2)']);
    expect(await java('el-7', settings)).toEqual(['temurin-21-jre']);
    expect(await java('deb', settings)).toEqual([]);
  });

  test('fault "No time zones on Enterprise Linux": those rows need tzdata-java', async () => {
    for (const target of ['rpm', 'el-6', 'el-9', 'redhatfips-8', 'amazon-2023'])
      expect(await needs(target)).toContain('tzdata-java');
    for (const target of ['sles-15', 'deb']) expect(await needs(target)).not.toContain('tzdata-java');
  });

  test('the exec runtime needs no Java', async () => {
    expect((await needs('el-9', { runtime: 'exec' })).join()).not.toContain('java');
  });

  test.each(['deb', 'el-9'])('a PE %s needs PE packages instead', async (target) => {
    const all = await needs(target, { vars: { 'build-type': 'pe', 'java-versions': [99] } });
    expect(all).toEqual(expect.arrayContaining(['pe-java', 'pe-puppet-enterprise-release', 'pe-bouncy-castle-jars']));
    expect(all.join()).not.toMatch(/openjdk|tzdata/);
  });
});

test('curl is needed only for a health URL that bash cannot ask', async () => {
  const needsCurl = async (url) =>
    (await needs('deb', { runtime: 'jar', vars: { 'health-url': url } })).includes('curl');
  expect(
    await Promise.all(['https://localhost/', 'http://a:b@localhost/', 'http://localhost/@'].map(needsCurl)),
  ).toEqual([true, true, false]);
});

describe("hooks' dependencies", () => {
  const hooks = (dependencies) => ({ debian: { dependencies }, redhat: { dependencies } });

  test("are read in the format's own syntax", async () => {
    expect((await needs('deb', {}, hooks(['aa(>=1:2.0-1), bb:any|cc', 'aa (>= 1:2.0-1)']))).slice(-2)).toEqual([
      'aa (>= 1:2.0-1)',
      'bb:any | cc',
    ]);
    expect(await needs('rpm', {}, hooks(['a>=1:2.0-1 b, /bin/c', '(d(x86-64) if (e or f < 2) else g)']))).toEqual(
      expect.arrayContaining(['a >= 1:2.0-1', 'b', '/bin/c', '(d(x86-64) if (e or f < 2) else g)']),
    );
  });

  test('lose their alternatives on el-6 and el-7', async () => {
    const all = await needs('el-7', {}, hooks(['(a >= 1 or b)', '(c and (d or e))']));
    expect(all.filter((name) => /^[a-e]\b|\(/.test(name))).toEqual(['a >= 1', 'c', 'd']);
  });

  test.each([
    ['deb', 'aa\nEssential: yes'],
    ['deb', '${misc:Depends}'],
    ['deb', 'aa (> 1)'],
    ['rpm', '%{open_jdk}'],
    ['rpm', 'a | b'],
    ['rpm', 'a >='],
    ['rpm', '(a or b and c)'],
    ['rpm', '(a or b'],
    ['rpm', '('.repeat(100_000)],
    ['el-6', '(a if b)'],
  ])('are refused with their line where %s cannot take them (%#)', async (target, line) => {
    await expect(view(target, {}, hooks([line]))).rejects.toThrow(/^ezbake.yaml:7: .*Fix: /s);
  });
});

test.each([
  ['debian-12', {}, 'demo_1.0.0-1+debian12_all.deb'],
  ['deb', { architecture: 'x86_64', version: '2.0-rc1' }, 'demo_2.0~rc1-1_amd64.deb'],
  ['el-9', { architecture: 'arm64' }, 'demo-1.0.0-1.el9.aarch64.rpm'],
  ['rpm', { version: '1.0-SNAPSHOT' }, 'demo-1.0-0.1SNAPSHOT.2026.01.02T0304.noarch.rpm'],
  ['tar', { vars: { 'package-name': 'other' } }, 'other-1.0.0.tar.gz'],
  ['tar', { architecture: 'amd64' }, 'demo-1.0.0.x86_64.tar.gz'],
])('%s with %j is named %s', async (target, settings, fileName) => {
  expect((await view(target, settings)).fileName).toBe(fileName);
});

test.each([
  ['demo', 'demo-1.0.0.tar.gz', 'pe-demo-1.0.0.tar.gz'],
  ['pe-demo', 'foss-pe-demo-1.0.0.tar.gz', 'pe-demo-1.0.0.tar.gz'],
])('foss and pe builds that are both named %s get different files', async (name, ...expected) => {
  expect(
    await Promise.all(
      ['foss', 'pe'].map(async (type) => (await view('tar', { name, vars: { 'build-type': type } })).fileName),
    ),
  ).toEqual(expected);
});

test('a PE package records PE_VER', async () => {
  const tree = smallTree({ settings: { vars: { 'build-type': 'pe' } } });
  const { paths } = await buildTree(tree, ['deb', 'rpm'], { env: { PE_VER: '2025.1' } });
  expect((await readPackage(paths.deb)).fields['PE-Version']).toBe('2025.1');
  expect((await readPackage(paths.rpm)).fields.Distribution).toBe('Puppet Enterprise 2025.1');
});

test('each row ships the files of its init system', async () => {
  const init = async (target) => paths(await view(target)).filter((path) => /init\.d\/|\.service$/.test(path));
  expect(await init('deb')).toEqual(['/etc/init.d/demo', '/usr/lib/systemd/system/demo.service']);
  expect(await init('el-9')).toEqual(['/usr/lib/systemd/system/demo.service']);
  expect(await init('el-6')).toEqual(['/etc/rc.d/init.d/demo']);
});

test.each(['deb', 'rpm'])('termini get a %s of their own', async (target) => {
  const [service, termini] = await viewTarget(awkwardTree({ architecture: 'amd64' }), target);
  const terminus = '/opt/puppetlabs/puppet/lib/ruby/vendor_ruby/puppet/indirector/demo.rb';
  expect(termini.fileName).toMatch(/^demo-termini[_-]1.0.0-1.(all|noarch)\./);
  expect(termini.fields.Depends ?? termini.fields.Requires).toBe('puppet-agent');
  expect(termini.scripts).toEqual({});
  expect(paths(termini)).toContain(terminus);
  expect(paths(service)).not.toContain(terminus);
});

test('the tarball leaves out what install.sh has no use for', async () => {
  const files = { Dockerfile: '', 'ext/windows/install.cmd': '', 'ext/build-scripts/a': '' };
  const listed = paths((await viewTarget(smallTree({ files }), 'tar'))[0]);
  expect(listed).toEqual(expect.arrayContaining(['demo-1.0.0/install.sh', 'demo-1.0.0/demo.jar']));
  expect(listed.join()).not.toMatch(/Dockerfile|windows|build-scripts|ezbake\.json/);
});

test.each(['a\nb', 'a '])('the config file name %j is refused', async (name) => {
  const tree = smallTree({ files: { [`ext/config/${name}`]: '' } });
  await expect(viewTarget(tree, 'deb')).rejects.toThrow('cannot hold the path');
});

describe('readPackage', () => {
  const tree = awkwardTree({ description: 'One\ntwo\n\n.\n  three' });

  test.each(['deb', 'el-7', 'rpm', 'tar'])('finds in a built %s what viewTarget foretold', async (target) => {
    const { packages } = await buildTree(tree, [target]);
    const plain = (each) => ({ ...each, files: comparable(each) });
    const read = await Promise.all(packages.map(({ path }) => readPackage(path)));
    expect(read.map(plain)).toEqual((await viewTarget(tree, target)).map(plain));
  });

  test.each(['deb', 'rpm', 'tar'])('names a %s that is cut short', async (target) => {
    const { paths } = await buildTree(smallTree(), [target]);
    writeFileSync(paths[target], readFileSync(paths[target]).subarray(0, -40));
    await expect(readPackage(paths[target])).rejects.toMatchObject({ name: 'EzbakeError', file: paths[target] });
  });

  test.each([
    ['missing', 'there is no such file'],
    ['.', 'it is not a file'],
    ['empty', 'it is not a package'],
    ['a.msi', 'an MSI cannot be read back'],
  ])('refuses %s', async (name, message) => {
    const folder = scratch({ empty: '', 'a.msi': Buffer.from('d0cf11e0a1b11ae1', 'hex') });
    await expect(readPackage(join(folder, name))).rejects.toThrow(message);
  });
});
