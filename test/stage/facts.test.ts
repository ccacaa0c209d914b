import { readFileSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { note, recall, remember, stampOf, withFacts } from '../../src/support/facts.js';
import { scratch } from '../support/scratch.js';

function setUp() {
  const folder = scratch({ file: 'one' });
  const [file, facts] = ['file', 'facts'].map((name) => join(folder, name));
  const reads = [];
  const read = () =>
    remember(file, stampOf(statSync(file)), 'text', () => reads[reads.push(readFileSync(file, 'utf8')) - 1]);
  return { file, facts, reads, read, run: (use = read) => withFacts(facts, async () => use()) };
}

test('a file is read once, and again when it changes with the same size and time of modification', async () => {
  const { file, reads, run } = setUp();
  utimesSync(file, 1e9, 1e9);
  expect([await run(), await run(), reads]).toEqual(['one', 'one', ['one']]);
  writeFileSync(file, 'two');
  utimesSync(file, 1e9, 1e9);
  expect(await run()).toBe('two');
});

test('a file that changes twice within one tick of the clock is not taken for unchanged', async () => {
  const { file, read, run } = setUp();
  const texts = Array.from({ length: 100 }, (_, at) => String(100 + at));
  expect(await run(() => texts.map((text) => (writeFileSync(file, text), read())))).toEqual(texts);
});

test("a file in an image whose times are all alike has no stamp, nor has another device's for two seconds", () => {
  const stats = { dev: -1, ino: 1, size: 1, mtimeMs: 0 };
  const times = [1000, Date.now(), Date.now() - 60_000];
  expect(times.map((ctimeMs) => typeof stampOf({ ...stats, ctimeMs }))).toEqual(['undefined', 'undefined', 'string']);
});

test('damaged facts are not believed', async () => {
  const { facts, run } = setUp();
  await run();
  writeFileSync(facts, readFileSync(facts, 'utf8').replace('"one"', '"ONE"'));
  expect(await run()).toBe('one');
});

test('facts that are not asked for are forgotten', async () => {
  const { run, reads, read } = setUp();
  for (let round = 0; round < 8; round++) await run(() => (read(), note(`round ${round}`, 'stamp', 'seen', true)));
  const seen = await run(() => [0, 7].map((round) => recall(`round ${round}`, 'stamp', 'seen')));
  expect([seen, reads]).toEqual([[undefined, true], ['one']]);
});
