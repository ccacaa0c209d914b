import { readFileSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { openZip } from '../../../src/formats/zip/reader.js';
import { msi } from '../../../src/package/msi/format.js';
import { validateTargets } from '../../../src/package/validate.js';
import { zip } from '../../../src/package/zip/format.js';
import { generateWindows } from '../../../src/stage/windows/generate.js';
import { generatedTree } from '../../support/generated-tree.js';
import { scratch } from '../../support/scratch.js';
import { serviceOf } from '../../support/settings.js';

function plan(options, packager = zip) {
  const [{ fileName, view, write }] = packager.plan({ tree: generatedTree(generateWindows, options) });
  return { view: { fileName, ...view() }, write };
}
const APP = 'C:/Program Files/demo';
const appFiles = ({ view }) =>
  view.files
    .filter(({ path, type }) => type === 'file' && path.startsWith(APP))
    .map(({ path }) => path.slice(APP.length + 1));
const contentOf = ({ view }, path) =>
  view.files
    .find((file) => file.path === path)
    .read()
    .toString();

async function written(planned) {
  const file = join(scratch(), 'demo.zip');
  await planned.write(file);
  return readFileSync(file);
}

describe('validate', () => {
  const validate = (packager, settings, setting = 'name') => {
    const project = { file: 'ezbake.yaml', origins: { [setting]: [{ file: 'ezbake.yaml', line: 7 }] } };
    const options = { reporter: { warn: (message) => warnings.push(message) } };
    return () => packager.validate({ service: serviceOf(settings), project, target: { name: 'windows' }, options });
  };
  const warnings = [];

  test('warns of the settings that Windows goes without', () => {
    validate(
      zip,
      { vars: { 'start-after': ['postgresql'], capabilities: ['net_bind_service'] } },
      'vars.start-after',
    )();
    validate(zip, { vars: { 'start-after': ['postgresql'], windows: { 'start-after': [] } } })();
    expect(warnings).toEqual([
      expect.stringMatching(
        /^ezbake.yaml:7: the windows target goes without vars.start-after. .*vars.windows.start-after/,
      ),
      expect.stringContaining('goes without vars.capabilities'),
    ]);
  });

  test.each([
    ['name', { name: 'con' }, 'for a device'],
    ['vars.working-dir', { vars: { 'working-dir': '/srv/demo' } }, 'no such folder'],
    ['name', { name: 'demo.' }, 'at the end of a file name'],
    ['vars.windows-command', { runtime: 'exec' }, 'no command for Windows'],
    ['vars.windows-command', { runtime: 'exec', vars: { 'windows-command': 'run.CMD' } }, 'batch file'],
    ['vars.java-args', { vars: { 'java-args': ['a\nb'] } }, 'line break'],
    ['vars.tk-args', { vars: { 'tk-args': ['x'.repeat(5000)] } }, '5000 fit'],
    ['description', { description: 'a\x1bb' }, 'control character'],
    ['vars.windows.display-name', { vars: { windows: { 'display-name': 'x'.repeat(257) } } }, '256 characters'],
  ])('both refuse a bad %s, with its line and the fix', (setting, settings, cause) => {
    for (const packager of [zip, msi]) {
      expect(validate(packager, settings, setting)).toThrow(
        new RegExp(`^ezbake.yaml:7: ${setting}: .*${cause}.*\n  Fix: .`),
      );
    }
  });

  test.each([
    ['version', { version: '2026.1.0' }],
    ['version', { version: '1.0.65536' }],
    ['version', { version: 'next' }],
    ['vendor', { vendor: '例' }],
  ])('only the MSI refuses this %s: %j', (setting, settings) => {
    expect(validate(zip, settings)).not.toThrow();
    expect(validate(msi, settings, setting)).toThrow(`ezbake.yaml:7: ${setting}: an MSI`);
  });

  test('a missing wixl is refused, with the fix', () => {
    expect(validate(msi, {})).not.toThrow();
    const context = {
      project: { file: 'ezbake.yaml', origins: {} },
      env: { PATH: scratch({ wixl: 'not a program' }) },
    };
    expect(() => validateTargets({ service: serviceOf(), targets: [{ format: 'msi' }], options: context })).toThrow(
      /needs wixl.*\n {2}Fix: Install the package wixl/,
    );
  });
});

describe('the file list', () => {
  test('holds the programs, config and docs, and nothing that only Linux runs', () => {
    const kept = ['demo.jar', 'ext/config/conf.d/a.conf', 'ext/system-config/b.cfg', 'ext/docs/x/c.md', 'lib/x/d.js'];
    const left = ['install.sh', 'Dockerfile', 'ext/cli/e', 'ext/bin/f', 'ext/debian/command', 'puppet/g.rb'];
    const files = Object.fromEntries([...kept, ...left, 'ext/sbom.cdx.json'].map((path) => [path, path]));
    expect(appFiles(plan({ files, settings: { vars: { 'create-dirs': ['/srv/x'] } } }))).toEqual([
      'config/b.cfg',
      'default-config/conf.d/a.conf',
      'demo.jar',
      'lib/x/d.js',
      'sbom.cdx.json',
      'service/demo-service.exe',
      'service/keeper.exe',
      'service/service.cmd',
      'service/shawl-licence.txt',
      'share/doc/x/c.md',
    ]);
  });

  test("config that was rendered for Windows replaces Linux's", () => {
    const planned = plan({ files: { 'ext/config/a.conf': 'linux', 'ext/windows/config/a.conf': 'windows' } });
    expect(contentOf(planned, 'C:/ProgramData/demo/config/a.conf')).toBe('windows');
    expect(planned.view.files.filter(({ config }) => config)).toHaveLength(1);
  });

  test('extras keep their place in the app and config folders', () => {
    const extras = [
      { path: 'ext/classpath-jars/a.jar', install: { path: '/usr/share/java' } },
      { path: 'ext/project-files/b', install: { path: '/opt/puppetlabs/server/apps/demo/share/' } },
      { path: 'ext/project-files/c', install: { path: '/etc/puppetlabs/demo' } },
      { path: 'ext/project-files/d', install: { path: '/etc/cron.d' } },
      { path: 'ext/project-files/e' },
    ];
    const planned = plan({ files: Object.fromEntries(extras.map(({ path }) => [path, ''])), manifest: { extras } });
    expect(appFiles(planned).filter((path) => !path.startsWith('service/'))).toEqual([
      'classpath-jars/a.jar',
      'default-config/c',
      'share/b',
    ]);
  });

  test('a link becomes a copy', () => {
    const planned = plan({ files: { 'lib/x/real': 'text' }, links: { 'lib/x/.bin/a': '../b', 'lib/x/b': 'real' } });
    expect(contentOf(planned, `${APP}/lib/x/.bin/a`)).toBe('text');
  });

  test.each(['missing', 'link', '.', `${scratch({ outside: '' })}/outside`])('a link to %s is refused', (target) => {
    expect(() => plan({ links: { 'lib/x/link': target } })).toThrow(
      'lib/x/link: a Windows package cannot hold this link',
    );
  });

  test.each([
    ['lib/a:b', 'allows no ":"'],
    ['lib/a\\b', 'allows no "\\\\"'],
    ['lib/what?/b', 'allows no "?"'],
    ['lib/a /b', 'at the end of a file name'],
    ['lib/NUL.txt', 'for a device'],
    [`lib/${'x'.repeat(230)}`, 'longer than 259'],
  ])('%s is refused, naming its source', (path, cause) => {
    const manifest = { files: { [path]: { source: { file: 'a:b!original' } } } };
    expect(() => plan({ files: { [path]: '' }, manifest })).toThrow(/^a:b!original: /);
    expect(() => plan({ files: { [path]: '' } })).toThrow(cause);
  });

  test.each([
    ['lib/É', 'lib/é'],
    ['lib/A/x', 'lib/a/y'],
  ])('%s and %s collide, and the error names both', (first, second) => {
    expect(() => plan({ files: { [first]: '', [second]: '' } })).toThrow(
      new RegExp(`^${second}: Windows does not tell .* comes from ${first}\n`),
    );
  });

  test('only the MSI refuses a name that is not ASCII', () => {
    const options = { files: { 'lib/é': '' } };
    expect(appFiles(plan(options))).toContain('lib/é');
    expect(() => plan(options, msi)).toThrow("lib/é: an MSI's file names must be ASCII");
  });
});

describe('the zip', () => {
  const files = { 'demo.jar': 'jar', 'lib/empty': '' };

  test('holds the scripts, the wrapper with its licence, and empty folders: a missing services.d stops boot', async () => {
    const zip = openZip(await written(plan({ files, settings: { vars: { 'bootstrap-source': 'services-d' } } })));
    const read = (name) => zip.read(zip.get(`demo-1.0.0/${name}`)).toString();
    for (const script of ['install', 'upgrade', 'uninstall']) expect(read(`${script}.cmd`)).toMatch(/^@echo off/);
    expect(read('app/service/demo-service.exe')).toMatch(/^MZ/);
    expect(read('app/service/shawl-licence.txt')).toMatch(/shawl [\d.]+ under the terms of MIT/);
    expect(zip.get('demo-1.0.0/app/config/services.d/').isDirectory).toBe(true);
  });

  test("has the same bytes whatever the folder, and the files' times and modes", async () => {
    const tree = generatedTree(generateWindows, { files });
    utimesSync(join(tree.folder, 'demo.jar'), 1e9, 1e9);
    expect((await written(zip.plan({ tree })[0])).equals(await written(plan({ files })))).toBe(true);
  });

  test('fails where it cannot be written', async () => {
    await expect(plan({ files }).write(join(scratch(), 'missing/demo.zip'))).rejects.toThrow('ENOENT');
  });
});
