// Services that are not one jar: many small files, and one large one.
import { randomBytes } from 'node:crypto';
import { appendFileSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'yaml';
import { write } from './projects.js';

const NPM_FILES = 10_000;
/** Larger files are compilers and native programs, which a service would not ship. */
const MAX_NPM_FILE_SIZE = 128 << 10;

function nodeProject(folder) {
  const settings = {
    name: 'web',
    version: '1.0.0',
    runtime: 'exec',
    maintainer: 'Web <web@example.org>',
    repositories: [],
  };
  const vars = { command: ['node', 'lib/app/server.js'] };
  write(join(folder, 'ezbake.yaml'), stringify({ ...settings, vars, dependencies: [{ path: 'app' }] }));
  write(join(folder, 'app/server.js'), 'setInterval(() => {}, 1000);\n');
  write(join(folder, 'config/conf.d/web.conf'), 'port: 8080\n');
  return folder;
}

/** The first 10,000 files of this checkout's own node_modules. Each further copy's files differ by a line end. */
export function npmProject(folder, copies = 1) {
  const paths = readdirSync('node_modules', { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ parentPath, name }) => join(parentPath, name))
    .filter((path) => !/^node_modules\/\.|\.(node|exe|dll)$/.test(path) && statSync(path).size <= MAX_NPM_FILE_SIZE)
    .sort()
    .slice(0, NPM_FILES);
  if (paths.length < NPM_FILES) throw new Error(`node_modules has only ${paths.length} files`);
  for (const path of paths) {
    const content = readFileSync(path);
    for (let copy = 0; copy < copies; copy++)
      write(join(folder, 'app', copy ? `copy${copy}` : '', path), Buffer.concat([content, Buffer.alloc(copy, '\n')]));
  }
  process.stderr.write(
    `The npm tree has ${(paths.reduce((sum, path) => sum + statSync(path).size, 0) / 1e6).toFixed(1)} MB\n`,
  );
  return nodeProject(folder);
}

export function largeFileProject(folder) {
  nodeProject(folder);
  for (let part = 0; part < 50; part++) appendFileSync(join(folder, 'app/model.bin'), randomBytes(1e7));
  return folder;
}
