// Does for the source what the build does for the bundle: compiling the templates would be most of each stage.
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Handlebars from 'handlebars';
import { COMPILE_OPTIONS } from '../../../src/formats/handlebars.js';
import { sha256 } from '../../../src/support/hash.js';
import { installationRoot } from '../../../src/support/installation.js';

const folder = join(installationRoot, 'templates');
const cache = join(installationRoot, 'node_modules/.cache/ezbake-templates');
const texts = readdirSync(folder, { recursive: true })
  .filter((path) => path.endsWith('.hbs'))
  .map((path) => readFileSync(join(folder, path), 'utf8'));
const file = join(cache, sha256(JSON.stringify([Handlebars.VERSION, COMPILE_OPTIONS, texts])));

if (!existsSync(file)) {
  const templates = texts.map((text) => `"${sha256(text)}": ${Handlebars.precompile(text, { ...COMPILE_OPTIONS })}`);
  mkdirSync(cache, { recursive: true });
  writeFileSync(`${file}.${process.pid}`, `return {${templates}};`);
  renameSync(`${file}.${process.pid}`, file);
}

export const PRECOMPILED = new Function(readFileSync(file, 'utf8'))();
