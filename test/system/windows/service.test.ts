import {
  appendFileSync,
  cpSync,
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { escapeCmd } from '../../../src/formats/quote/cmd.js';
import { quoteWindowsArgument } from '../../../src/formats/quote/windows-argv.js';
import { awkwardTexts } from '../../support/awkward-text.js';
import { ezbakeOk } from '../../support/cli.js';
import { scratch, writeFiles } from '../../support/scratch.js';
import { bootWindows } from '../../support/wine.js';

const JAVA_ARGS = ['-Dgreeting=two words', '-Dquoted="a" & b', '--', 'C:\\ends\\', ...awkwardTexts(100)];
const DISPLAY_NAME = 'Démo "1" & 100%PATH%';
const JAVA_HOME = 'Program Files/Zulu/R&D (17)';

let windows;
beforeAll(async () => {
  windows = await bootWindows();
  windows.installJava('old', '1.8');
});
afterAll(() => windows?.halt());
beforeEach(() => windows.forgetEvents());

const read = (path) => readFileSync(windows.path(path), 'utf8');
const exists = (path) => existsSync(windows.path(path));
const cmd = (script, variables, ...words) => windows.run(['cmd', '/c', script, ...words], variables);
const stateOf = async (name) => /STATE +: \d +(\w+)/.exec((await windows.run(['sc', 'query', name])).all)?.[1];
const registryOf = async (name) =>
  (await windows.run(['reg', 'query', `HKLM\\SYSTEM\\CurrentControlSet\\Services\\${name}`])).all;

async function succeeds(running) {
  const { exitCode, all } = await running;
  expect({ exitCode, all }).toMatchObject({ exitCode: 0 });
  return all;
}

async function stopped(name) {
  for (let tries = 0; (await stateOf(name)) !== 'STOPPED'; tries++) expect(tries).toBeLessThan(200);
}

async function stop(name) {
  await succeeds(windows.run(['sc', 'stop', name]));
  await stopped(name);
}

let builds = 0;
/** Builds a project and resolves to the Windows path of its MSI, or of its unpacked zip. */
async function build(target, settings, files) {
  const project = { version: '1.0.0', repositories: [], dependencies: [{ path: 'code' }], ...settings };
  const folder = scratch({ 'ezbake.json': JSON.stringify(project), 'code/resource.txt': '', ...files });
  await ezbakeOk(folder, ['build', '-t', target, '--no-check']);
  const file = join(folder, 'output', target, readdirSync(join(folder, 'output', target))[0]);
  const name = `build${++builds}`;
  if (target === 'msi') {
    cpSync(file, windows.path(`${name}.msi`));
    return `C:\\${name}.msi`;
  }
  await execa('unzip', ['-q', file, '-d', windows.path(name)], { env: { LC_ALL: 'C.UTF-8' } });
  return `C:\\${name}\\${readdirSync(windows.path(name))[0]}`;
}

const INSTALLERS = {
  windows: {
    install: (folder) => cmd(`${folder}\\install.cmd`),
    upgrade: (folder) => cmd(`${folder}\\upgrade.cmd`),
    remove: (folder) => cmd(`${folder}\\uninstall.cmd`),
  },
  msi: {
    install: (file) => windows.run(['msiexec', '/i', file, '/qn']),
    upgrade: (file) => windows.run(['msiexec', '/i', file, '/qn']),
    remove: (file) => windows.run(['msiexec', '/x', file, '/qn']),
  },
};

test("text reaches a program unchanged through cmd's parser and the C library's", async () => {
  const texts = awkwardTexts(1000);
  const lines = [];
  for (let at = 0; at < texts.length; at += 100) {
    lines.push(
      [
        'C:\\old\\bin\\java.exe',
        ...texts
          .slice(at, at + 100)
          .map(quoteWindowsArgument)
          .map(escapeCmd),
      ].join(' '),
    );
  }
  writeFileSync(windows.path('quoting.cmd'), `@echo off\r\n${lines.join('\r\n')}\r\n`);
  expect(await succeeds(cmd('C:\\quoting.cmd', { STAND_IN_EXIT: '0' }))).toBe('');
  expect(windows.events('start').flatMap((words) => words.slice(1))).toEqual(texts);
});

describe.each([
  ['windows', 'zipped'],
  ['msi', 'packed'],
])('the %s target', (target, name) => {
  const { install, upgrade, remove } = INSTALLERS[target];
  const [app, state] = [`Program Files/${name}`, `ProgramData/${name}`];
  const release = (version, text) => {
    const vars = {
      ...{ 'java-args': JAVA_ARGS, 'java-versions': [17, 21], 'bootstrap-source': 'services-d' },
      ...{ 'stop-timeout': 3, 'auto-start': true, windows: { 'display-name': DISPLAY_NAME } },
    };
    return build(
      target,
      { name, version, vars },
      {
        'config/services.d/a.cfg': 'app.core/service\n',
        'config/conf.d/edited.conf': `text: ${text}\n`,
        'config/conf.d/R&D (as shipped)!.conf': `text: ${text}\n`,
        [`config/conf.d/only-${text}.conf`]: '',
        'config/folders.txt.hbs': '{{paths.logs}}',
        [`system-config/only-${text}.txt`]: '',
      },
    );
  };
  let older, first, second, rebuilt;
  beforeAll(async () => {
    older = target === 'msi' && (await release('0.9.0', 'old'));
    first = await release('1.0.0', 'one');
    second = await release('1.1.0-SNAPSHOT', 'two');
    rebuilt = await release('1.1.0-SNAPSHOT', 'six');
    rmSync(windows.path('Program Files/Zulu'), { recursive: true, force: true });
  });

  test('field fault, "the package needs one Java and launches another": says which it needs', async () => {
    const { exitCode, all } = await install(first);
    expect(exitCode).not.toBe(0);
    const said = target === 'msi' ? read(`windows/logs/${name}-setup.log`) : all;
    expect(said).toContain(`${name} needs one of these Java versions: 17 21.`);
    expect(await stateOf(name)).toBeUndefined();
    expect(exists(`${app}/${name}.jar`)).toBe(false);
  });

  test('field fault, "quoted JVM options split at spaces": installs, and starts with exactly those given', async () => {
    windows.installJava(JAVA_HOME, '17');
    await succeeds(install(first));
    const config = `C:/${state}/config/conf.d`;
    const bootstrap = `C:/${state}/config/services.d,C:/${app}/config/services.d`;
    expect(await windows.waitFor('start')).toEqual([
      `C:/${JAVA_HOME}/bin/java.exe`.replaceAll('/', '\\'),
      ...['-Dlogappender=F1', '-XX:+CrashOnOutOfMemoryError', `-XX:ErrorFile=C:/${state}/logs/${name}_err_pid%p.log`],
      `-XX:HeapDumpPath=C:/${state}/logs`,
      ...JAVA_ARGS,
      ...['-cp', `C:/${app}/${name}.jar`, 'clojure.main', '-m', 'puppetlabs.trapperkeeper.main'],
      ...['--config', config, '--bootstrap-config', bootstrap, '--restart-file', `C:/${state}/data/restartcounter`],
    ]);
    expect(windows.events('folder')).toEqual([[`C:\\Program Files\\${name}`]]);
    expect(windows.events('environment')[0]).toEqual(
      expect.arrayContaining([`INSTALL_DIR=C:/${app}`, `LOG_DIR=C:/${state}/logs`, `CONFIG=${config}`]),
    );
    expect(await stateOf(name)).toBe('RUNNING');
  });

  test('has its own account, its display name, and config that names the folders of Windows', async () => {
    const registry = await registryOf(name);
    expect(registry).toContain(`ObjectName    REG_SZ    NT SERVICE\\${name}`);
    expect(registry).toContain(`DisplayName    REG_SZ    ${DISPLAY_NAME}`);
    expect(registry).toContain('Start    REG_DWORD    0x2');
    expect(read(`${state}/config/folders.txt`)).toBe(`C:/${state}/logs`);
  });

  test('field fault, "a missing services.d stops boot": makes every folder that it names', () => {
    const folders = [`${app}/config/services.d`, `${state}/data`, `${state}/logs`, `${state}/run`];
    expect(folders.filter(exists)).toEqual(folders);
  });

  test('restarts the program when it fails, and logs its output', async () => {
    writeFileSync(windows.path('crash'), '');
    await windows.waitFor('start');
    expect(read(`${state}/logs/${name}-service_for_${name}_rCURRENT.log`)).toContain('the stand-in has started');
  });

  test('rotates its log', async () => {
    writeFileSync(windows.path('chatter'), '');
    await windows.waitFor('chattered');
    const logs = windows.path(`${state}/logs`);
    const sizes = readdirSync(logs).map((file) => statSync(join(logs, file)).size);
    expect(sizes).toHaveLength(3);
    expect(Math.max(...sizes)).toBeLessThan(2.2e6);
  });

  test('field fault, "an upgrade overwrites edited config": replaces only the unedited, and restarts', async () => {
    appendFileSync(windows.path(`${state}/config/conf.d/edited.conf`), 'mine: true\n');
    writeFileSync(windows.path(`${state}/data/records`), 'kept');
    await succeeds(upgrade(second));
    await windows.waitFor('start');
    expect(windows.events('shut down')).toHaveLength(1);
    expect(read(`${state}/config/conf.d/edited.conf`)).toBe('text: one\nmine: true\n');
    expect(read(`${state}/config/conf.d/R&D (as shipped)!.conf`)).toBe('text: two\n');
    expect(readdirSync(windows.path(`${state}/config/conf.d`)).filter((file) => /^only/.test(file))).toEqual([
      'only-two.conf',
    ]);
    expect(readdirSync(windows.path(`${app}/config`)).sort()).toEqual(['only-two.txt', 'services.d']);
  });

  test('field fault, "a Windows stop skips shutdown hooks": stops gracefully', async () => {
    await stop(name);
    expect(windows.events('shut down')).toHaveLength(1);
    expect((await windows.run(['sc', 'query', name])).all).toMatch(/WIN32_EXIT_CODE +: 0 /);
  });

  test('takes a rebuild of the same version, and leaves a stopped service stopped', async () => {
    await succeeds(upgrade(rebuilt));
    expect(readdirSync(windows.path(`${app}/config`)).sort()).toEqual(['only-six.txt', 'services.d']);
    expect(read(`${state}/config/conf.d/edited.conf`)).toBe('text: one\nmine: true\n');
    expect(await stateOf(name)).toBe('STOPPED');
  });

  if (target === 'msi') {
    test('leaves the service alone when it is run again', async () => {
      await succeeds(windows.run(['sc', 'start', name]));
      await succeeds(install(rebuilt));
      await windows.waitFor('start');
      expect(windows.events('shut down')).toEqual([]);
      await stop(name);
    });

    test('is listed once, and refuses an older version', async () => {
      expect((await install(older)).exitCode).not.toBe(0);
      expect(exists(`${app}/config/only-six.txt`)).toBe(true);
      expect((await windows.run(['uninstaller', '--list'])).all).toMatch(new RegExp(`^\\S+\\|${name}\\s*$`));
    });
  }

  test('on removal kills a program that ignores the stop, and keeps config and data', async () => {
    writeFileSync(windows.path('stubborn'), '');
    await succeeds(windows.run(['sc', 'start', name]));
    await windows.waitFor('start');
    await succeeds(remove(rebuilt));
    rmSync(windows.path('stubborn'));
    expect(windows.events('ignored')).toHaveLength(1);
    const processes = (await windows.run(['wmic', 'process', 'get', 'name'])).all.replaceAll('\0', '');
    expect(processes).toContain('services.exe');
    expect(processes).not.toMatch(/java\.exe|-service\.exe/);
    expect(await stateOf(name)).toBeUndefined();
    expect(readdirSync(windows.path('Program Files')).filter((folder) => folder.startsWith(name))).toEqual([]);
    expect(read(`${state}/data/records`)).toBe('kept');
    expect(read(`${state}/config/conf.d/edited.conf`)).toContain('mine');
  });
});

describe("the zip's scripts", () => {
  const [app, state] = ['Program Files/tool', 'ProgramData/tool'];
  const service = `C:\\Program Files\\tool\\service\\service.cmd`;
  let zip;
  beforeAll(async () => {
    rmSync(windows.path('Program Files/Zulu'), { recursive: true, force: true });
    windows.installJava('on path', '21');
    windows.installJava('home', '17');
    const vars = { 'main-class': 'app.Main', 'java-versions': [17, 21], windows: { 'start-type': 'manual' } };
    zip = await build('windows', { name: 'tool', runtime: 'jar', vars }, { 'config/conf.d/a.conf': 'a: 1\n' });
  });
  const JAVA = { JAVA_HOME: 'C:\\old', WINEPATH: 'C:\\old\\bin;C:\\missing;C:\\on path\\bin' };

  async function fails(script, message, variables = JAVA) {
    const { exitCode, all } = await cmd(`${zip}\\${script}`, variables);
    expect({ exitCode, all }).toEqual({ exitCode: 1, all: expect.stringContaining(message) });
  }

  test('refuse to upgrade what is not installed, and name the Java that does not fit', async () => {
    await fails('upgrade.cmd', 'tool is not installed');
    await fails('install.cmd', 'The versions found here do not fit: 8.', { JAVA_HOME: 'C:\\old' });
  });

  test("leave another program's folder and service, and an MSI's files, alone", async () => {
    writeFiles(windows.path(app), { 'theirs.exe': '' });
    await fails('install.cmd', 'holds something other than tool');
    writeFiles(windows.path(app), { 'service/installed-by-msi.txt': '' });
    await fails('uninstall.cmd', 'was installed from an MSI');
    rmSync(windows.path(`${app}/theirs.exe`));
    rmSync(windows.path(`${app}/service`), { recursive: true });
    await succeeds(windows.run(['sc', 'create', 'tool', 'binPath=', 'C:\\theirs.exe']));
    await fails('install.cmd', 'Another program already has a service named tool');
    await succeeds(windows.run(['sc', 'delete', 'tool']));
  });

  // Wine has no access lists or owners, so stand-ins take the place of the programs that deal with them.
  const standInFor = (program, exitCode) => {
    const folder = program === 'powershell' ? 'WindowsPowerShell/v1.0' : '.';
    rmSync(windows.path(`windows/system32/${folder}/${program}.exe`));
    cpSync(windows.standIn, windows.path(`windows/system32/${folder}/${program}.exe`));
    return { ...JAVA, STAND_IN_EXIT: String(exitCode), WINEDLLOVERRIDES: `mscoree,mshtml=;${program}.exe=n` };
  };

  test('move away a folder that an ordinary user made, and stop where they cannot tell', async () => {
    writeFiles(windows.path(state), { 'config/conf.d/planted.conf': '' });
    await fails('install.cmd', 'Cannot tell who made', standInFor('powershell', 1));
    expect(await stateOf('tool')).toBeUndefined();
    expect(await succeeds(cmd(`${zip}\\install.cmd`, standInFor('powershell', 3)))).toMatch(
      /was renamed to tool.untrusted-.*Start the service with/s,
    );
    expect(readdirSync(windows.path(`${state}/config/conf.d`))).toEqual(['a.conf']);
    const aside = readdirSync(windows.path('ProgramData')).find((folder) => folder.startsWith('tool.untrusted-'));
    expect(exists(`ProgramData/${aside}/config/conf.d/planted.conf`)).toBe(true);
  });

  test('take the first Java that fits from the PATH, and do not start the service', async () => {
    const registry = await registryOf('tool');
    expect(registry).toContain('keeper.exe" "0" "C:\\on path\\bin\\java.exe"');
    expect(registry).toContain('Start    REG_DWORD    0x3');
    expect(await stateOf('tool')).toBe('STOPPED');
  });

  test('configure prefers JAVA_HOME, shuts users out, and lets the service write only data, logs and run', async () => {
    await succeeds(cmd(service, { ...standInFor('icacls', 0), JAVA_HOME: 'C:\\home' }, 'configure'));
    expect(await registryOf('tool')).toContain('keeper.exe" "0" "C:\\home\\bin\\java.exe"');
    const calls = windows.events('start').filter(([program]) => program.includes('icacls'));
    expect(calls.map((words) => words.slice(1, -2).join(' '))).toEqual([
      'C:\\ProgramData\\tool /inheritance:r /grant:r *S-1-5-18:(OI)(CI)F *S-1-5-32-544:(OI)(CI)F',
      'C:\\ProgramData\\tool /setowner *S-1-5-32-544',
      'C:\\ProgramData\\tool /grant:r NT SERVICE\\tool:(OI)(CI)RX',
      'C:\\Program Files\\tool\\default-config /inheritance:r /grant:r *S-1-5-18:(OI)(CI)F *S-1-5-32-544:(OI)(CI)F',
      ...['data', 'logs', 'run'].map(
        (folder) => `C:\\ProgramData\\tool\\${folder} /grant:r NT SERVICE\\tool:(OI)(CI)M`,
      ),
    ]);
  });
});

test('an exec service starts its own program from the app folder, with no Java', async () => {
  const vars = {
    command: 'unused',
    'windows-command': ['lib/code/run.exe', 'a "b"'],
    'tk-args': 'c',
    'auto-start': true,
  };
  const zip = await build(
    'windows',
    { name: 'native', runtime: 'exec', vars },
    { 'code/run.exe': readFileSync(windows.standIn) },
  );
  await succeeds(cmd(`${zip}\\install.cmd`));
  expect(await windows.waitFor('start')).toEqual(['C:/Program Files/native/lib/code/run.exe', 'a "b"', 'c']);
});

test('keeper.exe is what its source builds', async () => {
  const built = join(scratch(), 'keeper.exe');
  await execa('native/build.sh', [built]);
  expect(readFileSync(built).equals(readFileSync('native/keeper.exe'))).toBe(true);
});

describe('a service with children, an environment and a limit on restarts', () => {
  const copies = async () =>
    (await windows.run(['wmic', 'process', 'get', 'name'])).all.replaceAll('\0', '').match(/worker\.exe/g) ?? [];
  async function nothingIsLeft() {
    for (let tries = 0; (await copies()).length > 0; tries++) expect(tries).toBeLessThan(50);
  }
  async function start() {
    windows.forgetEvents();
    await succeeds(windows.run(['sc', 'start', 'kept']));
    await windows.waitFor('start');
  }
  beforeAll(async () => {
    const vars = {
      command: 'unused',
      'windows-command': 'lib\\code\\worker.exe --data D:\\data\\ "\\\\host\\a share" {{paths.config}}/a.ini',
      env: { GREETING: '"a" & 100%', CACHE: '{{paths.data}}/cache' },
      'working-dir': '{{paths.data}}',
      'restart-limit': 3,
      windows: { 'start-after': ['Spooler'] },
    };
    const zip = await build(
      'windows',
      { name: 'kept', runtime: 'exec', vars },
      { 'code/worker.exe': readFileSync(windows.standIn) },
    );
    await succeeds(cmd(`${zip}\\install.cmd`));
    writeFileSync(windows.path('family'), '');
  });

  test('depends on the services of windows.start-after', async () => {
    expect(await registryOf('kept')).toMatch(/DependOnService +REG_MULTI_SZ +Spooler/);
  });

  test('keeps the backslashes of windows-command, and gets its environment and folder', async () => {
    await start();
    const [, ...words] = windows.events('start')[0];
    expect(words).toEqual(['--data', 'D:\\data\\', '\\\\host\\a share', 'C:/ProgramData/kept/config/a.ini']);
    expect(windows.events('folder')).toEqual([['C:\\ProgramData\\kept\\data']]);
    expect(windows.events('environment')[0]).toEqual(
      expect.arrayContaining(['GREETING="a" & 100%', 'CACHE=C:/ProgramData/kept/data/cache']),
    );
    await windows.waitFor('child');
  });

  test('field fault, "children outlive a stop": none does', async () => {
    expect(await copies()).toHaveLength(2);
    await stop('kept');
    await nothingIsLeft();
  });

  test('field fault, "a failing program is launched without pause": pauses, and stays failed at the limit', async () => {
    writeFileSync(windows.path('broken'), '');
    const began = Date.now();
    await start();
    await windows.waitFor('start', 3);
    await stopped('kept');
    expect(windows.events('start')).toHaveLength(3);
    // The pauses are 3 and 6 seconds; a slow machine only lengthens them.
    expect(Date.now() - began).toBeGreaterThan(9000);
    expect((await windows.run(['sc', 'query', 'kept'])).all).toMatch(/SERVICE_EXIT_CODE +: 7 /);
    await nothingIsLeft();
  });

  // Last, since Wine goes on calling the service running.
  test('field fault, "a killed wrapper leads to two copies": the program ends with it', async () => {
    rmSync(windows.path('broken'));
    await start();
    await windows.waitFor('child');
    await succeeds(windows.run(['taskkill', '/f', '/im', 'kept-service.exe']));
    await nothingIsLeft();
  });
});
