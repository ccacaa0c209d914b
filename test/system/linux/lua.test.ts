import { join } from 'node:path';
import { execa } from 'execa';
import fc from 'fast-check';
import { luaValue } from '../../../src/formats/quote/lua.js';
import { scratch } from '../../support/scratch.js';

test("rpm's Lua reads back luaValue, as a string and as a table's key and value", async () => {
  const unit = fc.constantFrom(...' \'"\\[]{}=,%-a1é😀\n\r\t\x01\x7f', '\\n', ']]');
  const texts = fc.sample(fc.string({ unit, maxLength: 12 }), 500);
  const lines = texts.map(
    (text) => `io.write(${luaValue(text)}, (${luaValue({ [text]: text })})[${luaValue(text)}], "\\0")`,
  );
  const script = join(scratch({ script: lines.join('\n') }), 'script');
  const { stdout } = await execa('rpm', ['--eval', `%{lua: dofile("${script}")}`]);
  expect(stdout.split('\0').slice(0, -1)).toEqual(texts.map((text) => text + text));
});
