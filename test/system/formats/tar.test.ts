import { execaSync } from 'execa';
import { readPieces } from '../../../src/formats/pieces.js';
import { writeTar } from '../../../src/formats/tar/writer.js';

test('GNU tar reads names and targets on each side of the lengths at which they take another block', () => {
  const names = [99, 100, 101, 511, 512, 513, 1023, 1024].map((bytes) => `é${'n'.repeat(bytes - 2)}`);
  const account = { mode: 0o644, owner: 'web', group: 'staff' };
  const entries = names.flatMap((path) => [
    { path, type: 'file', content: Buffer.from(path), ...account },
    ...names.map((target) => ({ path, type: 'link', target, ...account })),
  ]);
  const tar = (...args) => execaSync('tar', ['-f-', ...args], { input: readPieces(writeTar(entries, 0)) }).stdout;
  const listed = tar('-tv', '--quoting-style=literal').split('\n');
  expect(listed.map((line) => line.replace(/^\S+ web\/staff .*? \d\d:\d\d /, ''))).toEqual(
    entries.map(({ path, target }) => (target ? `${path} -> ${target}` : path)),
  );
  expect(tar('-xO')).toBe(names.join(''));
});
