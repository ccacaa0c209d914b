import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../../support/cli.js';
import { renderLinux } from '../../support/linux.js';

const optionalFiles = (settings) =>
  Object.keys(renderLinux(settings)).filter((path) => /java|logrotate|start-hooks|trigger/.test(path));

test('files that a service has no use for are not staged', () => {
  expect(optionalFiles({})).toEqual(['ext/linux/java', 'ext/linux/logrotate.conf']);
  expect(optionalFiles({ runtime: 'exec', vars: { command: 'a', 'logrotate-enabled': false } })).toEqual([]);
  const vars = {
    'debian-activated-triggers': ['a'],
    'redhat-postinst-upgrade-triggers': [{ package: 'b', scripts: [] }],
  };
  expect(optionalFiles({ vars, hooks: { redhat: { 'post-start-action': ['true'] } } }).slice(2)).toEqual([
    'ext/redhat/start-hooks',
    'ext/redhat/triggerin/b',
    'ext/debian/triggers',
  ]);
});

test('the defaults file has the usual variables, as an administrator would write them', () => {
  const lines = renderLinux({ vars: { 'java-args': `-Xmx1g "-Da=b $c"` } })['ext/debian/default'].match(/^\w.*/gm);
  expect(lines).toEqual([
    'JAVA_BIN=""',
    `JAVA_ARGS="-Xmx1g '-Da=b \\$c'"`,
    'JAVA_ARGS_CLI=""',
    'TK_ARGS=""',
    'USER="demo"',
    'GROUP="demo"',
    'INSTALL_DIR="/opt/puppetlabs/server/apps/demo"',
    'CONFIG="/etc/puppetlabs/demo/conf.d"',
    'BOOTSTRAP_CONFIG="/etc/puppetlabs/demo/bootstrap.cfg"',
    'TMP_DIR=""',
    'START_TIMEOUT="300"',
    'RELOAD_TIMEOUT="120"',
    'SERVICE_STOP_RETRIES="60"',
    'OPEN_FILE_LIMIT=""',
  ]);
});

test("start ordering is given in each init system's names", () => {
  const vars = { 'start-after': ['postgresql', 'a.service', 'b.socket', '$time'], 'start-before': ['nginx'] };
  const files = renderLinux({ vars });
  expect(files['ext/debian/demo.service'].match(/^(After|Wants|Before)=.*/gm)).toEqual([
    'After=network.target nss-lookup.target postgresql.service a.service b.socket time-sync.target',
    ...['Wants=postgresql.service', 'Wants=a.service', 'Wants=b.socket', 'Wants=time-sync.target'],
    'Before=nginx.service',
  ]);
  expect(files['ext/debian/demo.init']).toMatch(/^# Should-Start: +\$named postgresql a \$time\n/m);
  expect(files['ext/debian/demo.init']).toMatch(/^# X-Start-Before: +nginx\n/m);
});

test('a description adds no line to a unit or a script', () => {
  const files = renderLinux({ description: '50%\rExecStart=/bin/evil\nsecond line' });
  expect(files['ext/redhat/demo.service']).toContain('\nDescription=50%% ExecStart=/bin/evil\n');
  expect(Object.values(files).join('\n')).not.toMatch(/^(ExecStart=\/bin\/evil|second line)/m);
});

test('a project can replace a template or a partial', () => {
  const projectFiles = {
    'templates/systemd/sandbox.hbs': 'ReadWritePaths={{unitWord paths.data}}\n',
    'templates/linux/logrotate.hbs': '# {{comment version.declared}} {{plain vars.user}}\n',
  };
  const files = renderLinux({ vars: { hardening: 'strict' } }, { projectFiles });
  expect(files['ext/debian/demo.service']).toContain(
    '\n\nReadWritePaths=/opt/puppetlabs/server/data/demo\n\n[Install]',
  );
  expect(files['ext/linux/logrotate.conf']).toBe('# 1.0.0 demo\n');
});

test.each([
  [{ 'uberjar-name': 'a:b.jar' }, 'cannot be on a Java classpath'],
  [{ vars: { 'health-url': 'http://[' } }, 'must be an http(s) URL'],
])('%j is refused', (settings, cause) => {
  expect(() => renderLinux(settings)).toThrow(cause);
});

test('the manual lists every value that templates see', () => {
  const projectFiles = { 'templates/linux/logrotate.hbs': '{{#each this}}{{plain @key}} {{/each}}' };
  const keys = renderLinux({}, { projectFiles })['ext/linux/logrotate.conf'].trim().split(' ');
  const manual = readFileSync(join(root, 'docs/templates.md'), 'utf8');
  expect(keys.length).toBeGreaterThan(10);
  expect(keys.filter((key) => !manual.includes(`\`${key}\``))).toEqual([]);
});

const EXEC = { runtime: 'exec', vars: { command: 'node lib/server.js' } };

test("a service that is not Trapperkeeper's gets none of its variables, and no Java", () => {
  const files = renderLinux(EXEC);
  expect(files['ext/debian/default'].match(/^\w+/gm)).toEqual([
    ...['SERVICE_ARGS', 'USER', 'GROUP', 'TMP_DIR'],
    ...['START_TIMEOUT', 'RELOAD_TIMEOUT', 'SERVICE_STOP_RETRIES', 'OPEN_FILE_LIMIT'],
  ]);
  expect(files['ext/debian/command'] + files['ext/debian/demo.service']).not.toMatch(/java|bootstrap|restartcounter/i);
});

test.each([{}, EXEC, { runtime: 'jar', vars: { 'main-class': 'a.B', 'health-url': 'http://localhost/' } }])(
  'the command for %j calls every function that it defines',
  (settings) => {
    const code = renderLinux(settings)['ext/debian/command'].replace(/^ *#.*/gm, '');
    const names = code.match(/^\w+(?=\(\))/gm);
    const isCalled = (name) =>
      new RegExp(`\\b(${name}|${name.replace('step_', 'as_service ')})\\b(?!\\(\\))`).test(code);
    expect(names.length).toBeGreaterThan(10);
    expect(names.filter((name) => !isCalled(name))).toEqual([]);
  },
);

test("the systemd setting's keys come last in their sections, so that they win", () => {
  const systemd = {
    Unit: { Wants: ['a.service', 'b.service'] },
    Service: { CPUQuota: '50%', ReadOnlyPaths: '{{paths.config}}' },
  };
  const unit = renderLinux({ layout: 'fhs', vars: { systemd } })['ext/debian/demo.service'];
  expect(unit).toContain('\nWants=a.service\nWants=b.service\n\n[Service]');
  expect(unit).toContain('\nCPUQuota=50%\nReadOnlyPaths=/etc/demo\n\n[Install]');
});

test.each([
  [{ systemd: { Servce: {} } }, 'Servce'],
  [{ systemd: { Service: { Nice: '1\nUser=root' } } }, 'must be one line'],
  [{ systemd: { Service: { Nice: '1\\' } } }, 'not end in a backslash'],
  [{ capabilities: ['net_bind'] }, 'must be a Linux capability'],
  [{ capabilities: ['sys_time'], hardening: 'strict' }, 'forbids what it allows'],
  [{ 'reload-command': [] }, 'must name a program'],
  [{ env: { JAVA_ARGS: '-Xmx1g' } }, 'follows from other settings'],
  [{ env: { UID: '1' } }, "is bash's own"],
  [{ env: { LD_LIBRARY_PATH: '{{paths.data}}/lib' } }, 'from which root would load code'],
  [{ env: { LD_LIBRARY_PATH: 'lib' }, 'working-dir': '{{paths.data}}' }, 'from which root would load code'],
])('the vars %j are refused', (vars, cause) => {
  expect(() => renderLinux({ vars })).toThrow(cause);
});

test.each([
  [
    'cli/launch',
    { env: { A: 'b' } },
    'vars.env would be ignored, because the project replaces the template cli/launch',
  ],
  ['systemd/service', { systemd: { Service: { Nice: '1' } } }, "the project's systemd/service has no Nice="],
])('a replaced %s that would ignore a setting is refused', (name, vars, cause) => {
  expect(() => renderLinux({ vars }, { projectFiles: { [`templates/${name}.hbs`]: '\n' } })).toThrow(cause);
});
