import { selectTargets, validateTargets } from '../../src/package/build.js';
import { describeService } from '../../src/service/service.js';
import { silentReporter } from '../../src/support/reporter.js';
import { projectOf, TIME } from '../support/settings.js';

const onLine = (line) => [{ file: 'ezbake.yaml', line }];
const origins = { name: onLine(1), version: onLine(2), 'targets.1': onLine(3), platforms: onLine(4), vars: onLine(5) };
const select = (settings, requested, env = {}) =>
  selectTargets({ project: { ...projectOf('', settings), origins }, requested, env });
const names = (...args) => select(...args).map(({ name }) => name);

async function validate(settings, requested, more = {}) {
  const project = { ...projectOf('', settings), origins };
  const service = describeService(project.settings, TIME);
  return validateTargets({
    project,
    service,
    targets: select(settings, requested),
    options: { env: {}, reporter: silentReporter },
    ...more,
  });
}

describe('selectTargets', () => {
  test('flags win over MOCK and COW, which win over the project', () => {
    const env = { MOCK: 'pl-el-9-x86_64', COW: 'base-bookworm-i386.cow' };
    expect(names({ targets: ['tar'] }, ['msi', 'rpm', 'msi'], env)).toEqual(['msi', 'rpm']);
    expect(names({ targets: ['tar'] }, undefined, env)).toEqual(['el-9', 'debian-12']);
    expect(names({ targets: ['tar'] }, [], { MOCK: ' ', COW: '' })).toEqual(['tar']);
    expect(names({})).toEqual(['deb', 'rpm', 'tar']);
  });

  test('MOCK and COW are read in each of their spellings', () => {
    const MOCK = 'pl-el-7-i386 pl-el-7-x86_64\npupent-2023.8-sles15-x86_64 pl-amazon-2023-aarch64 pl-fedora-42-x86_64';
    const COW = 'base-noble-amd64.cow base-ubuntu22.04-i386.cow debian-13';
    expect(names({}, [], { MOCK, COW }).join(' ')).toBe(
      'el-7 sles-15 amazon-2023 fedora-42 ubuntu-24.04 ubuntu-22.04 debian-13',
    );
  });

  test.each([
    [{}, ['el9'], {}, /^"el9" is not a target.*Did you mean "el-9"/s],
    [{}, ['constructor'], {}, /Use one of: deb, .*fedora-44/s],
    [{}, ['fedora43'], {}, /Did you mean "fedora-43"/],
    [{}, ['ubuntu-24'], {}, /Did you mean "ubuntu-2\d.04"/],
    [{}, ['bookworm'], {}, /debian-12/],
    [{ targets: ['deb', 'window'] }, [], {}, /^ezbake.yaml:3: .*"windows"/s],
    [{}, [], { COW: 'base-wheezy-i386.cow' }, /^COW: "wheezy" is not a target/],
    [{ targets: [] }, [], {}, /no target to build/],
    [{ platforms: { a: { like: 'el9' } } }, ['a'], {}, /^ezbake.yaml:4: "el9" is not a deb or rpm.*"el-9"/s],
    [{ platforms: { a: { like: 'b' }, b: { like: 'a' } } }, ['a'], {}, /in a circle: a, b, a/],
    [{ platforms: { a: { dist: 'a' } } }, ['a'], {}, /has no format/],
    [{ platforms: { 'el-9': { format: 'deb' } } }, ['el-9'], {}, /format is rpm, not deb/],
    [{ platforms: { tar: {} } }, ['tar'], {}, /cannot be changed/],
  ])('refuses %j with %j and %j', (settings, requested, env, message) => {
    expect(() => select(settings, requested, env)).toThrow(message);
  });

  test.each([
    ['el-11', { nearest: 'el-10', dist: 'el11', image: 'almalinux:11' }],
    ['debian-9', { nearest: 'debian-10', dist: 'debian9' }],
    ['ubuntu-24.10', { nearest: 'ubuntu-24.04', dist: 'ubuntu24.10' }],
    ['amazon-2022', { nearest: 'amazon-2', dist: 'amzn2022' }],
    ['fedora-38', { nearest: 'fedora-35', dist: 'fc38' }],
  ])('%s is built by the nearest row', (name, expected) => {
    expect(select({}, [name])).toMatchObject([{ name, ...expected }]);
  });

  test("a project's own row keeps its tag now that the table has one of that name", () => {
    const platforms = { 'ubuntu-25.04': { like: 'ubuntu-24.04' }, 'amazon-2': { format: 'rpm' }, 'ubuntu-20.04': {} };
    const tags = select({ platforms }, Object.keys(platforms)).map(({ dist }) => dist);
    expect(tags).toEqual(['ubuntu2504', 'amazon2', 'ubuntu20.04']);
  });

  test('a project changes rows and adds its own', () => {
    const platforms = { 'el-9': { init: 'both' }, 'rocky-9': { like: 'el-9' }, mint: { format: 'deb', dist: '' } };
    expect(select({ platforms }, Object.keys(platforms))).toMatchObject([
      { name: 'el-9', format: 'rpm', init: 'both', dist: 'el9' },
      { name: 'rocky-9', format: 'rpm', init: 'both', dist: 'rocky9' },
      { name: 'mint', format: 'deb', init: 'both', dist: '' },
    ]);
  });
});

describe('validateTargets', () => {
  test.each([
    [{ name: 'My_App' }, 'deb', /^ezbake.yaml:1: a deb cannot be named "My_App".*"my-app"/s],
    [{ name: 'x' }, 'deb', /"x-service"/],
    [{ name: 'c++' }, 'tar', /^ezbake.yaml:1: a systemd service cannot be named "c\+\+".*vars.package-name/s],
    [{ version: 'v1.0' }, 'deb', /^ezbake.yaml:2: .*start with a digit/],
    [{ version: '1_0' }, 'debian-12', /hold no "_"/],
    [{ description: 'a\x1ab' }, 'rpm', /control character/],
    [{ architecture: 'amd65' }, 'tar', /Did you mean "amd64"/],
    [{ platforms: { deb: { dist: 'a_b' } } }, 'deb', /^ezbake.yaml:4: a deb cannot have the tag/],
    [{ platforms: { deb: { dependencies: ['curl >= 7'] } } }, 'deb', /^ezbake.yaml:4: "curl >= 7" is not a deb dep/],
    [{ platforms: { rpm: { java: ['jre (>= 7)'] } } }, 'rpm', /^ezbake.yaml:4: .* is not an rpm dep/],
    [{ vars: { 'replaces-pkgs': [{ package: 'Old' }] } }, 'deb', /^ezbake.yaml:5: "Old" is not a deb dep/],
    [
      { vars: { 'java-versions': [11, 17] } },
      'el-10',
      /^ezbake.yaml:5: the service needs Java 11 or 17, and el-10 has only Java 21 and 25.*platforms.el-10.java/s,
    ],
    [{ vars: { 'build-type': 'pe' } }, 'tar', /needs PE_VER/],
    [{ compression: 'zstd' }, 'debian-11', /debian-11 cannot read zstd.*Use xz/s],
    [{ compression: 'zstd' }, 'el-7', /el-7 cannot read zstd/],
    [{ release: '1_2' }, 'deb', /cannot have the release "1_2"/],
    [
      { 'output-layout': 'lein-ezbake', vars: { 'repo-target': '../up' } },
      'rpm',
      /^ezbake.yaml:5: .*cannot name a folder/,
    ],
    [{}, 'msi', /needs wixl/],
  ])('refuses %j for %s', async (settings, target, message) => {
    await expect(validate(settings, [target])).rejects.toThrow(message);
  });

  test('a limit holds only for the format that has it', async () => {
    await expect(validate({ name: 'My_App', version: 'v1_0' }, ['rpm', 'tar'])).resolves.toBeUndefined();
  });

  test('a flag that no target takes is refused', async () => {
    const options = { env: {}, reporter: silentReporter, builder: 'podman' };
    await expect(validate({}, ['deb'], { options })).rejects.toThrow('none of the targets takes --builder');
  });

  test('a key that is not RSA is refused where rpm cannot open what it signs', async () => {
    const signer = { isRsa: false };
    for (const target of ['el-7', 'el-8', 'sles-15', 'amazon-2'])
      await expect(validate({}, [target], { signer })).rejects.toThrow(`the rpm of ${target} could not open`);
    await expect(validate({}, ['el-10', 'debian-11'], { signer })).resolves.toBeUndefined();
  });

  test('PE_VER must be a version', async () => {
    const pe = { vars: { 'build-type': 'pe' } };
    await expect(validate(pe, ['deb'], { peVersion: '2025.1' })).resolves.toBeUndefined();
    await expect(validate(pe, ['deb'], { peVersion: '1\nDepends: x' })).rejects.toThrow('not a version');
  });
});
