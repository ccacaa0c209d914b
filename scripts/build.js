// Builds dist/, which needs no other package at run time. With --quick it makes only what runs.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { build } from 'esbuild';
import Handlebars from 'handlebars';
import { importSource } from './import-source.js';

/** Few runs need these, so each is a file of its own, where `require` finds it. */
const LOADED_ON_DEMAND = ['archiver', 'execa', 'fs-extra', 'fzstd', 'openpgp', 'tar', 'undici', 'xz-decompress'];

const sha256 = (content) => createHash('sha256').update(content).digest('hex');
const inputs = [];

function write(file, content) {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, content);
}

function textsIn(folder, ending) {
  const files = readdirSync(folder, { recursive: true }).filter((file) => file.endsWith(ending));
  return files.sort().map((file) => readFileSync(join(folder, file), 'utf8'));
}

/** One CommonJS file, since only that can be loaded from bytecode. */
async function bundle({ define, ...options }) {
  const { metafile, outputFiles } = await build({
    bundle: true,
    format: 'cjs',
    platform: 'node',
    target: 'node20',
    supported: { 'dynamic-import': false },
    define: { ...define, 'import.meta.url': 'bundleUrl' },
    banner: { js: '"use strict"; const bundleUrl = require("node:url").pathToFileURL(__filename).href;' },
    metafile: true,
    write: false,
    logLevel: 'warning',
    ...options,
  });
  inputs.push(...Object.keys(metafile.inputs));
  return outputFiles[0].text;
}

async function buildProgram() {
  const { COMPILE_OPTIONS } = await importSource('src/formats/handlebars.ts');
  const templates = textsIn('templates', '.hbs').map(
    (text) => `"${sha256(text)}": ${Handlebars.precompile(text, { ...COMPILE_OPTIONS })}`,
  );
  const contents = `export const PRECOMPILED = {${templates}};`;
  const code = await bundle({
    entryPoints: ['src/bundle.ts'],
    minifyWhitespace: true,
    lineLimit: 200,
    // oclif asks for typescript only in projects that run from source.
    external: [...LOADED_ON_DEMAND, 'typescript'],
    define: { SOURCE_DIGEST: JSON.stringify(sha256(textsIn('src', '.ts').join('')).slice(0, 16)) },
    plugins: [
      {
        name: 'templates',
        setup: ({ onLoad }) => onLoad({ filter: /precompiled-templates\.ts$/ }, () => ({ contents })),
      },
    ],
  });
  // esbuild leaves other characters in regular expressions, and ASCII needs no decoding.
  write(
    'dist/ezbake.cjs',
    code.replace(/[^\0-\x7f]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`),
  );

  const names = Object.keys(await createRequire(import.meta.url)('../dist/ezbake.cjs').loadLibrary()).join(', ');
  write(
    'dist/index.js',
    `import bundle from './ezbake.cjs';\n\nexport const { ${names} } = await bundle.loadLibrary();\n`,
  );
}

async function buildLibraries() {
  for (const name of LOADED_ON_DEMAND) {
    write(
      `dist/node_modules/${name}/index.js`,
      await bundle({ stdin: { contents: `module.exports = require('${name}');`, resolveDir: '.' } }),
    );
    write(`dist/node_modules/${name}/package.json`, JSON.stringify({ name, type: 'commonjs' }));
  }
}

/** The licences of the libraries whose code is in dist/. */
function notices() {
  const folders = inputs.flatMap((input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []);
  return [...new Set(folders)].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
    const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
    return `== ${name} ${version} (${license})\n\n${file ? readFileSync(join(folder, file), 'utf8') : ''}\n`;
  });
}

function buildTypes() {
  execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.types.json'], {
    stdio: ['ignore', 2, 2],
  });
  // The settings' type is written in zod's.
  const filter = (path) =>
    /(\.d\.cts|zod\/package\.json)$/.test(path) ||
    (statSync(path).isDirectory() && !/\/(src|v3|v4-mini|mini)$/.test(path));
  cpSync('node_modules/zod', 'dist/types/node_modules/zod', { recursive: true, filter });
}

rmSync('dist', { recursive: true, force: true });
await buildLibraries();
await buildProgram();
const { projectFileSchema } = await importSource('src/project/schema/json-schema.ts');
write('dist/ezbake.schema.json', `${JSON.stringify(projectFileSchema(), null, 2)}\n`);
if (!process.argv.includes('--quick')) {
  execFileSync(process.execPath, ['scripts/record-bytecode.js'], { stdio: 'ignore' });
  write('dist/THIRD-PARTY-NOTICES.txt', notices().join(''));
  buildTypes();
}
