// The unit tests stop a property or fuzzer after its first rounds. Here the files that ask for more run in full.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../support/cli.js';

const folder = join(root, 'test');
const files = readdirSync(folder, { recursive: true })
  .filter((path) => path.endsWith('.test.ts') && !/^(system|puppet)\//.test(path))
  .filter((path) => /numRuns:.*\d{3}/.test(readFileSync(join(folder, path), 'utf8')));

for (const path of files.sort()) await import(join(folder, path));
