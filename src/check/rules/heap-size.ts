import { errorIf } from '../finding.js';
import { javaArguments } from '../java-arguments.js';
import type { Rule } from '../subject.js';

const INITIAL = /^(-Xms|-XX:InitialHeapSize=)/;
const MAXIMUM = /^(-Xmx|-XX:MaxHeapSize=)/;
const SMALLEST_HEAP = 1024 * 1024;

export const heapSize: Rule = {
  name: 'heap-size',
  topic: 'java',
  once: true,
  *check(subject) {
    for (const { setting, words, decisive } of javaArguments(subject)) {
      const severity = errorIf(decisive);
      const sizes = words.flatMap((argument) => {
        const option = INITIAL.exec(argument.word) ?? MAXIMUM.exec(argument.word);
        // Several options in one word are for `java-option` to report.
        return option && !/\s/.test(argument.word)
          ? { ...argument, bytes: bytesOf(argument.word.slice(option[0].length)) }
          : [];
      });
      // The last of each counts.
      const [initial, maximum] = [INITIAL, MAXIMUM].map((kind) => sizes.findLast(({ word }) => kind.test(word)));
      const wrong = sizes.filter(
        (size) =>
          Number.isNaN(size.bytes) ||
          ([initial, maximum].includes(size) && size.bytes > 0 && size.bytes < SMALLEST_HEAP),
      );
      for (const { word, at } of wrong) {
        const fix = 'Write a whole number and k, m or g, such as 512m or 2g.';
        yield { severity, ...at, cause: `${word} in ${setting} is not a heap size that Java accepts`, fix };
      }
      if (wrong.length === 0 && initial && maximum && maximum.bytes > 0 && initial.bytes > maximum.bytes) {
        const cause = `in ${setting}, the initial heap ${initial.word} is above the maximum ${maximum.word}`;
        yield { severity, ...initial.at, cause, fix: 'Lower the first, or raise the second.' };
      }
    }
  },
};

function bytesOf(size: string): number {
  const [, number, unit = ''] = /^(\d+|0x[\da-f]+)([kmgt]?)$/.exec(size.toLowerCase()) ?? [];
  return Number(number) * 1024 ** ['', 'k', 'm', 'g', 't'].indexOf(unit);
}
