import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { root } from '../support/cli.js';
import { scratch } from '../support/scratch.js';

const program = (word) => `exports.main = function main() { console.log('${word}'); };`;

/** Our loader, beside a small bundle whose bytecode has been recorded. */
async function recorded() {
  const folder = scratch({ 'dist/ezbake.cjs': program('old') });
  cpSync(join(root, 'bin'), join(folder, 'bin'), { recursive: true });
  const node = async (code) => {
    const load = `const loader = require('./bin/load-bundle.js'), file = loader.bytecodeFile(['stage']);
      const bundle = loader.loadBundle(file); bundle.main();`;
    return (await execa(process.execPath, ['-e', load + code], { cwd: folder })).stdout.split('\n');
  };
  await node('fs.writeFileSync(file, bundle.record())');
  return { dist: join(folder, 'dist'), run: () => node('console.log(String(bundle.usesBytecode))') };
}

test('bytecode runs with its own bundle, and not after an edit that keeps the length', async () => {
  const { dist, run } = await recorded();
  expect(await run()).toEqual(['old', 'true']);
  writeFileSync(join(dist, 'ezbake.cjs'), program('new'));
  expect(await run()).toEqual(['new', 'false']);
});

test('bytecode that has changed does not run', async () => {
  const { dist, run } = await recorded();
  const file = join(dist, 'work.bytecode');
  writeFileSync(file, readFileSync(file, 'latin1').replace('old', 'odd'), 'latin1');
  expect(await run()).toEqual(['old', 'false']);
});

test.each(['--help', 'stage'])('Node accepts the bytecode that the build recorded for %s', async (word) => {
  const code = `const { bytecodeFile, loadBundle } = require('./bin/load-bundle.js');
    console.log(String(loadBundle(bytecodeFile(['${word}'])).usesBytecode));`;
  expect((await execa(process.execPath, ['-e', code], { cwd: root })).stdout).toBe('true');
});
