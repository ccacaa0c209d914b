import { existsSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { openZip } from '../../../src/formats/zip/reader.js';
import { findDamage } from '../../../src/formats/zip/verify.js';
import { build } from '../../../src/index.js';
import { attempt } from '../../../src/support/errors.js';
import { noise } from '../../support/packages.js';
import { FIXED_TIME, makeProject } from '../../support/project.js';
import { rawZip } from '../../support/raw-zip.js';
import { writeFiles } from '../../support/scratch.js';

const ENTRIES = {
  'META-INF/MANIFEST.MF': 'Main-Class: Main\n',
  'Main.class': noise(300),
  empty: '',
  'stored.txt': { content: noise(100), method: 0 },
  'last.txt': noise(200),
};
const GOOD = rawZip(ENTRIES);

function flipped(zip, name, at = 20, bit = 1) {
  const copy = Buffer.from(zip);
  const archive = openZip(copy);
  const bytes = archive.compressed(archive.get(name));
  bytes[at % bytes.length] ^= bit;
  return copy;
}

test('it finds the entry that reading would refuse, for any flipped bit', async () => {
  expect(await findDamage(openZip(GOOD))).toBeUndefined();
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...Object.keys(ENTRIES)), fc.nat(), fc.nat(7), async (name, at, bit) => {
      const archive = openZip(flipped(GOOD, name, at, 1 << bit));
      const isWhole = attempt(() => archive.read(archive.get(name))) !== undefined;
      expect((await findDamage(archive))?.name).toBe(isWhole ? undefined : name);
    }),
    { numRuns: 1000 },
  );
});

test.each([0, 8])('it checks an entry too large for a batch, in method %i', async (method) => {
  const zip = rawZip({ ...ENTRIES, large: { content: Buffer.alloc(5 << 20, noise(5000)), method } });
  expect(await findDamage(openZip(zip))).toBeUndefined();
  expect((await findDamage(openZip(flipped(zip, 'large', 2000))))?.name).toBe('large');
});

test.each([
  ['spliced', { runtime: 'jar', vars: { 'main-class': 'Main' }, paths: ['other.jar', 'app/app.jar'] }],
  ['untouched', { runtime: 'jar', paths: ['app/app.jar'] }],
  ['under lib/', { runtime: 'exec', vars: { command: ['/bin/true'] }, paths: ['app'] }],
])('a jar with one flipped bit is never packaged: %s', async (_, settings) => {
  const files = { 'app/app.jar': GOOD, 'app/no-zip.jar': 'text', 'other.jar': rawZip({ 'other.txt': '' }) };
  const project = makeProject({ targets: ['tar'], ...settings }, files);
  const run = (output) => build({ project, env: FIXED_TIME, check: false, output: join(project, 'output', output) });
  await run('good');
  writeFiles(project, { 'app/app.jar': flipped(GOOD, 'last.txt') });
  await expect(run('bad')).rejects.toThrow(/^app\/app\.jar: its entry last\.txt is damaged.*\n {2}Fix: Fetch/);
  await expect(build({ project, fromStage: true, check: false })).rejects.toThrow('last.txt is damaged');
  expect(existsSync(join(project, 'output/bad'))).toBe(false);
});
