// Builds dist/. With --quick it makes only what runs: no bytecode, source map, types, notices or bill of materials.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { build } from 'esbuild';
import Handlebars from 'handlebars';
import { importSource } from './import-source.js';

const isQuick = process.argv.includes('--quick');
const manifest = JSON.parse(readFileSync('package.json', 'utf8'));

/** Declared dependencies stay out of the bundle. zod is declared for the types' sake, but every run needs it. */
const LOADED_ON_DEMAND = Object.keys(manifest.dependencies).filter((name) => name !== 'zod');

const sha256 = (content) => createHash('sha256').update(content).digest('hex');
const json = (value) => `${JSON.stringify(value, null, 2)}\n`;

function textsIn(folder, ending) {
  const files = readdirSync(folder, { recursive: true }).filter((file) => file.endsWith(ending));
  return files.sort().map((file) => readFileSync(join(folder, file), 'utf8'));
}

async function precompiledTemplates() {
  const { COMPILE_OPTIONS } = await importSource('src/formats/handlebars.ts');
  const templates = textsIn('templates', '.hbs').map(
    (text) => `"${sha256(text)}": ${Handlebars.precompile(text, { ...COMPILE_OPTIONS })}`,
  );
  const contents = `export const PRECOMPILED = {${templates}};`;
  return {
    name: 'templates',
    setup: ({ onLoad }) => onLoad({ filter: /precompiled-templates\.ts$/ }, () => ({ contents })),
  };
}

/**
 * Code that is loaded from bytecode cannot call import(), and Node 20 cannot require an ES module. So an import of a
 * dependency gets a module with `then`, which awaits the real import, made by an ordinary file.
 */
const librariesOnDemand = {
  name: 'libraries',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: new RegExp(`^(${LOADED_ON_DEMAND.join('|')})(/|$)`) }, ({ path, kind }) =>
      kind === 'dynamic-import' ? { path, namespace: 'on-demand' } : { path, external: true },
    );
    onLoad({ filter: /./, namespace: 'on-demand' }, ({ path }) => ({
      contents: `export const then = (...both) => require('./import.cjs')('${path}').then(...both);`,
    }));
  },
};

/** One CommonJS file, since only that can be loaded from bytecode. Gives the files that went into it. */
async function buildProgram() {
  const { metafile } = await build({
    entryPoints: ['src/bundle.ts'],
    outfile: 'dist/ezbake.cjs',
    bundle: true,
    format: 'cjs',
    platform: 'node',
    target: 'node20',
    supported: { 'dynamic-import': false },
    minifyWhitespace: true,
    lineLimit: 200,
    // oclif asks for typescript only in projects that run from source.
    external: ['./import.cjs', 'typescript'],
    define: {
      SOURCE_DIGEST: JSON.stringify(sha256(textsIn('src', '.ts').join('')).slice(0, 16)),
      'import.meta.url': 'bundleUrl',
    },
    banner: { js: '"use strict"; const bundleUrl = require("node:url").pathToFileURL(__filename).href;' },
    plugins: [await precompiledTemplates(), librariesOnDemand],
    sourcemap: !isQuick,
    metafile: !isQuick,
    logLevel: 'warning',
  });
  // esbuild leaves other characters in regular expressions, and ASCII needs no decoding.
  const escape = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
  writeFileSync('dist/ezbake.cjs', readFileSync('dist/ezbake.cjs', 'utf8').replace(/[^\0-\x7f]/g, escape));
  writeFileSync('dist/import.cjs', 'module.exports = (name) => import(name);\n');

  const names = Object.keys(await createRequire(import.meta.url)('../dist/ezbake.cjs').loadLibrary()).join(', ');
  writeFileSync(
    'dist/index.js',
    `import bundle from './ezbake.cjs';\n\nexport const { ${names} } = await bundle.loadLibrary();\n`,
  );
  return Object.keys(metafile?.inputs ?? {});
}

function buildTypes() {
  execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.types.json'], {
    stdio: ['ignore', 2, 2],
  });
  const entry = 'dist/types/index.d.ts';
  writeFileSync(entry, `/// <reference types="node" />\n${readFileSync(entry, 'utf8')}`);
}

rmSync('dist', { recursive: true, force: true });
mkdirSync('dist');
const inlinedFiles = await buildProgram();
const { projectFileSchema } = await importSource('src/project/schema/json-schema.ts');
writeFileSync('dist/ezbake.schema.json', json(projectFileSchema()));
if (!isQuick) {
  const { billOfMaterials, notices, shippedLibraries } = await import('./build-notices.js');
  const libraries = shippedLibraries(inlinedFiles);
  writeFileSync('dist/THIRD-PARTY-NOTICES.txt', notices(libraries));
  writeFileSync('dist/sbom.cdx.json', json(billOfMaterials(manifest, libraries)));
  execFileSync(process.execPath, ['scripts/record-bytecode.js'], { stdio: 'ignore' });
  buildTypes();
}
