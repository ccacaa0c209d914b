import { mkdirSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { openStagedTree } from '../../src/stage/staged-tree.js';
import { openTemplates } from '../../src/stage/templates.js';
import { scratch, writeFiles } from './scratch.js';
import { serviceOf } from './settings.js';

/** A staged tree that holds `files`, `links` and what one generator makes of them. */
export function generatedTree(generator, { settings = {}, files = {}, links = {}, manifest: more = {} } = {}) {
  const service = serviceOf(settings);
  const manifest = {
    ...{ format: 1, time: service.time, projectFile: 'ezbake.yaml', settings: service.settings, origins: {} },
    ...{ jars: [{ untouched: false }], hooks: { debian: {}, redhat: {} }, extras: [], files: {}, ...more },
  };
  const folder = scratch({ ...files, 'ezbake.json': JSON.stringify(manifest) });
  for (const [path, target] of Object.entries(links)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    symlinkSync(target, join(folder, path));
  }
  const input = { service, manifest, files: openStagedTree(folder).files, templates: openTemplates(folder, 'own') };
  writeFiles(folder, Object.fromEntries(generator(input).map(({ path, content }) => [path, content])));
  return openStagedTree(folder);
}
