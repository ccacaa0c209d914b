import { readStagedFile } from '../../../src/stage/staged-tree.js';
import { generateWindows } from '../../../src/stage/windows/generate.js';
import { generatedTree } from '../../support/generated-tree.js';

const generated = (settings) =>
  generatedTree(generateWindows, { settings })
    .files.map(({ path }) => path.split('ext/windows/')[1])
    .filter(Boolean);
const read = (name, options) =>
  readStagedFile(generatedTree(generateWindows, options), `ext/windows/${name}`).toString();

/** The words of the service's command line, where none holds a space or a quote. */
function command(options) {
  const line = /^sc create %NAME% binPath= (.*) DisplayName=/m.exec(read('service.cmd', options))[1];
  return line.replace(/\\?\^"/g, '').split(' ');
}
const program = (options) => command(options).slice(command(options).indexOf('--') + 1);

const SCRIPTS = ['install.cmd', 'service.cmd', 'uninstall.cmd', 'upgrade.cmd'];

test.each(SCRIPTS)('%s has CRLF line ends, and every label that it jumps to', (name) => {
  const script = read(name);
  expect(script).not.toMatch(/(?<!\r)\n/);
  for (const [, label] of script.matchAll(/(?:goto|call) (:\w+)(?![\w%])/g)) expect(script).toContain(`\n${label}\r\n`);
});

test.each([
  ['an exec project without a Windows command', { runtime: 'exec', vars: { command: 'run' } }],
  ['a line break in an argument', { vars: { 'java-args': ['a\nb'] } }],
  ["a device's name", { name: 'aux' }],
])('%s stages without Windows files', (_, settings) => {
  expect(generated(settings)).toEqual([]);
});

test('a version that only an MSI cannot hold leaves the scripts', () => {
  expect(generated({ version: '2026.1.0' })).toEqual(SCRIPTS);
});

test('the jar runtime starts its main class, and an untouched jar starts itself', () => {
  const settings = { runtime: 'jar', vars: { 'main-class': 'app.Main', 'tk-args': 'one two' } };
  expect(program({ settings }).slice(-6)).toEqual(['-Xmx192m', '-cp', '%APP_ARG%/demo.jar', 'app.Main', 'one', 'two']);
  const manifest = { jars: [{ untouched: true }] };
  expect(program({ settings: { runtime: 'jar' }, manifest }).slice(-2)).toEqual(['-jar', '%APP_ARG%/demo.jar']);
});

test.each([
  ['node.exe', 'node.exe'],
  ['lib/app/run.exe', '%APP_ARG%/lib/app/run.exe'],
  ['D:/tools/run.exe', 'D:/tools/run.exe'],
])('the exec runtime starts %s as %s, and looks for no Java', (given, started) => {
  const settings = { runtime: 'exec', vars: { 'windows-command': [given, 'x'] } };
  expect(program({ settings })).toEqual(['%APP_ARG%/service/keeper.exe', '0', started, 'x']);
  expect(read('service.cmd', { settings })).not.toContain('find_java');
});

test('services.d is read from the app folder and from the config', () => {
  expect(command({ settings: { vars: { 'bootstrap-source': 'services-d' } } })).toContain(
    'BOOTSTRAP_CONFIG=%STATE_ARG%/config/services.d,%APP_ARG%/config/services.d',
  );
});

test.each([
  [{}, 'start= auto obj= ^"NT SERVICE\\demo^"'],
  [{ 'start-type': 'manual', account: 'CORP\\demo$' }, 'start= demand obj= ^"CORP\\demo$^"'],
  [{ 'start-type': 'delayed-auto' }, 'start= delayed-auto'],
])('vars.windows %j is passed to sc', (windows, options) => {
  expect(read('service.cmd', { settings: { vars: { windows } } })).toContain(options);
});

test.each([
  [{ version: '1.10' }, '1.10.0'],
  [{ version: '1.2.3-SNAPSHOT' }, '1.2.3'],
  [{ version: '1.2.3.4-rc1' }, '1.2.3'],
  [{ version: '2026.1.0', vars: { windows: { 'msi-version': '26.1.0' } } }, '26.1.0'],
])("the MSI's version for %j is %s, and its upgrade code never changes", (settings, version) => {
  const product = read('product.wxs', { settings });
  expect(product).toContain(`Version="${version}"`);
  expect(product).toContain('UpgradeCode="29EC0FBD-5736-8727-AC41-F3445422A0C3"');
});
