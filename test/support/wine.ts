import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { execa } from 'execa';

const WINE = '/usr/lib/wine';

/** Boots a throw-away Windows, with loopback as its only network. Halt it in `afterAll`. */
export async function bootWindows() {
  // Debian's Wine keeps its socket here if the folder exists. Were another test to make it, Wine would lose its server.
  mkdirSync(`/run/user/${process.getuid()}`, { recursive: true, mode: 0o700 });
  // Not a scratch folder: those are gone before a file's own `afterAll`, and the server is found through this one.
  const folder = mkdtempSync(join(tmpdir(), 'ezbake-wine-'));
  const drive = join(folder, 'prefix/drive_c');
  const env = {
    PATH: process.env.PATH,
    HOME: folder,
    WINEPREFIX: join(folder, 'prefix'),
    WINEDEBUG: '-all',
    WINEDLLOVERRIDES: 'mscoree,mshtml=',
    // Wine's cmd ignores chcp and reads scripts in the locale's code page, which for this one is UTF-8.
    LC_ALL: 'hi_IN.UTF-8',
    LOCPATH: folder,
  };
  symlinkSync('/usr/lib/locale/C.utf8', join(folder, env.LC_ALL));
  const wine = (args, options = {}) =>
    execa('unshare', ['-n', 'sh', '-c', 'ip link set lo up && exec "$@"', 'sh', `${WINE}/wine64`, ...args], {
      cwd: folder,
      stdio: ['ignore', 'pipe', 'pipe'],
      extendEnv: false,
      ...options,
      env: { ...env, ...options.env },
    });
  const server = (flag) => execa(`${WINE}/wineserver`, [flag], { env, stdio: 'ignore', reject: false });
  const stopServer = () => server('-k').then(() => server('-w'));

  const standIn = join(folder, 'stand-in.exe');
  const source = fileURLToPath(new URL('stand-in.c', import.meta.url));
  await Promise.all([
    execa('x86_64-w64-mingw32-gcc', ['-municode', '-s', '-o', standIn, source]),
    wine(['wineboot', '-i'], { stdio: 'ignore' }),
  ]);
  // Services work only after a restart.
  await stopServer();
  await server('-p');
  await wine(['wineboot'], { stdio: 'ignore' });

  const path = (name) => join(drive, name);
  const lines = () => (existsSync(path('events')) ? readFileSync(path('events'), 'utf8').split('\n').slice(0, -1) : []);
  /** What the stand-in logged under `name`, oldest first. */
  const events = (name) =>
    lines()
      .map((line) => JSON.parse(line))
      .filter((event) => event[0] === name)
      .map((event) => event.slice(1));
  return {
    standIn,
    /** Where a path below C:\ is on this machine. */
    path,
    /** Resolves to `{exitCode, all}` whatever happens. */
    run: (args, variables = {}) => wine(args, { reject: false, all: true, env: variables }),
    /** Puts the stand-in at `home`\bin\java.exe. */
    installJava(home, version) {
      const java = path(`${home}/bin/java.exe`);
      mkdirSync(dirname(java), { recursive: true });
      cpSync(standIn, java);
      writeFileSync(`${java}.version`, version);
    },
    events,
    forgetEvents: () => rmSync(path('events'), { force: true }),
    /** Resolves to the `count`th event of this name. */
    async waitFor(name, count = 1) {
      for (let tries = 0; events(name).length < count; tries++) {
        if (tries === 600) throw new Error(`the stand-in never logged "${name}"`);
        await sleep(100);
      }
      return events(name)[count - 1];
    },
    halt: () => stopServer().then(() => rmSync(folder, { recursive: true, force: true })),
  };
}
