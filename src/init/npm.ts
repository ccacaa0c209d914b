import { existsSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { splitShellWords } from '../formats/shell-words.js';
import { RELOAD_NOTE, type Recognised } from '../project/init/recognised.js';
import { NPM_NAME } from '../project/schema/dependencies.js';
import { locate, tryPackageJson } from '../resolve/node-modules.js';
import { packedFiles } from '../resolve/npm-pack.js';
import { parsePackageJson, type PackageJson } from '../resolve/package-json.js';
import { attempt, inFile } from '../support/errors.js';
import { isFile } from './files.js';

const CONFIG = 'config';
const USUAL_ENTRIES = ['server.js', 'index.js', 'app.js', 'main.js'];
const SCRIPT_ENDINGS = ['', '.js', '.mjs', '.cjs', '/index.js'];
/** Node's options whose value may be the next word. */
const TAKES_VALUE = /^(-r|--require|--import|--loader|--env-file|-C|--conditions)$/;

/** How Node is started. The script's path starts from the package's folder. */
interface Start {
  readonly script: string;
  readonly why: string;
  readonly options?: readonly string[];
  readonly args?: readonly string[];
  readonly env?: Readonly<Record<string, string>>;
}

export async function recogniseNpm(folder: string): Promise<Recognised | undefined> {
  const file = join(folder, 'package.json');
  if (!isFile(file)) return undefined;
  const manifest = inFile('package.json', 'Correct it.', () => parsePackageJson(readFileSync(file)));
  const found = fromStartScript(folder, manifest) ?? fromFields(folder, manifest);
  const { script, why, options = [], args = [], env } = found ?? { script: 'index.js', why: '' };
  const isOwn = !script.startsWith('node_modules/');
  const isBuilt = isFile(join(folder, script));
  const unpacked = isOwn && isBuilt && !(await packedFiles(folder, manifest))(script);
  const hasConfig = existsSync(join(folder, CONFIG));
  const missing = [...manifest.needs].find(([name, required]) => required && locate(folder, name) === undefined);
  const ownName = manifest.name && NPM_NAME.test(manifest.name) ? posix.basename(manifest.name) : undefined;

  function settings(name: string): Record<string, unknown> {
    const lib = `lib/${unpacked ? name : (ownName ?? name)}`;
    const installed = (word: string): string =>
      word.replace(/(?<=^|=)[^=-][^=]*$/, (written) => {
        const path = posix.normalize(written);
        if (!/[./]/.test(written) || !existsSync(join(folder, path)) || /^(\/|\.\.)/.test(path)) return written;
        if (`${path}/`.startsWith(`${CONFIG}/`)) return `{{paths.config}}${path.slice(CONFIG.length)}`;
        return isOwn ? written : posix.join('{{paths.app}}', lib, path);
      });
    const findsConfig = hasConfig && manifest.needs.has('config') && { NODE_CONFIG_DIR: '{{paths.config}}' };
    return {
      runtime: 'exec',
      dependencies: [unpacked ? { path: '.' } : { npm: '.' }],
      vars: {
        command: ['node', ...options.map(installed), `${lib}/${script}`, ...args.map(installed)],
        // As under `npm start`.
        ...(isOwn && { 'working-dir': `{{paths.app}}/${lib}` }),
        'reload-command': 'restart',
        env: { NODE_ENV: 'production', ...findsConfig, ...env },
      },
    };
  }

  return {
    name: ownName,
    version: manifest.version,
    about: { ...manifest.about, license: manifest.licenses[0]?.name },
    settings,
    notes: [
      unpacked
        ? `package.json is an npm package. "npm pack" would leave out ${script}, so the folder ships, with its production dependencies.`
        : 'package.json is an npm package. What "npm pack" takes ships, with its production dependencies.',
      found ? `It starts ${script}, ${why}.` : 'Nothing says how it starts: correct "vars.command".',
      RELOAD_NOTE,
      ...(manifest.nodeRange ? [`It needs Node ${manifest.nodeRange}.`] : []),
      ...(hasConfig ? [`${CONFIG}/ is installed in /etc, as {{paths.config}}, and not beside the code.`] : []),
      ...(missing ? [`${missing[0]} is not installed yet: run "npm install".`] : []),
      ...(found && isOwn && !isBuilt ? [`${script} does not exist yet: build it first.`] : []),
    ],
  };
}

/** Only a plain command, which runs Node or a production dependency's program. */
function fromStartScript(folder: string, manifest: PackageJson): Start | undefined {
  const { start = '' } = manifest;
  const words = /[;&|<>$`]/.test(start) ? [] : (attempt(() => splitShellWords(start)) ?? []);
  const at = words.findIndex((word) => word !== 'cross-env' && !/^\w+=/.test(word));
  const assignments = words.slice(0, Math.max(at, 0)).filter((word) => word.includes('='));
  const env = Object.fromEntries(assignments.map((word) => word.split(/=(.*)/s, 2) as [string, string]));
  const [program = '', ...rest] = words.slice(at);
  const why = 'as "npm start" does';
  if (program !== 'node') {
    const script = programsOfDependencies(folder, manifest).get(program);
    return script === undefined ? undefined : { script, why, args: rest, env };
  }
  const index = rest.findIndex((word, place) => !word.startsWith('-') && !TAKES_VALUE.test(rest[place - 1] ?? ''));
  const written = rest[index];
  if (written === undefined) return undefined;
  const path = written === '.' ? (manifest.packing.main ?? 'index.js') : posix.normalize(written);
  return {
    script: scriptAt(folder, path) ?? path,
    why,
    options: rest.slice(0, index),
    args: rest.slice(index + 1),
    env,
  };
}

function fromFields(folder: string, manifest: PackageJson): Start | undefined {
  const { main, bin } = manifest.packing;
  const [own] = Object.values(bin);
  if (own !== undefined) return { script: own, why: 'its "bin"' };
  const mainScript = main && scriptAt(folder, main);
  if (mainScript) return { script: mainScript, why: 'its "main"' };
  const usual = USUAL_ENTRIES.find((name) => isFile(join(folder, name)));
  if (usual) return { script: usual, why: 'going by its name' };
  const [only, ...others] = programsOfDependencies(folder, manifest).values();
  if (only && others.length === 0) return { script: only, why: 'the one program of its dependencies' };
  return main === undefined || main === 'index.js' ? undefined : { script: main, why: 'its "main"' };
}

function scriptAt(folder: string, path: string): string | undefined {
  return SCRIPT_ENDINGS.map((ending) => posix.normalize(path + ending)).find((file) => isFile(join(folder, file)));
}

/** By the name that npm gives each in node_modules/.bin. */
function programsOfDependencies(folder: string, { needs }: PackageJson): Map<string, string> {
  return new Map(
    [...needs.keys()].flatMap((name) => {
      const root = locate(folder, name);
      const programs = Object.entries((root && tryPackageJson(root)?.packing.bin) || {});
      return programs.map(([program, path]) => [program, posix.join('node_modules', name, path)] as const);
    }),
  );
}
