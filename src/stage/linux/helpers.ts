import type { Helpers } from '../../formats/handlebars.js';
import { envFileValue } from '../../formats/quote/env-file.js';
import { oneLine, plainWord } from '../../formats/quote/plain.js';
import { shellQuote, shellWords } from '../../formats/quote/shell.js';
import { systemdText, systemdVariable, systemdWord } from '../../formats/quote/systemd.js';

/** How the Linux templates quote a value. */
export const helpers: Helpers = {
  sh: (value: string | number) => shellQuote(String(value)),
  shWords: shellWords,
  env: envFileValue,
  unitWord: systemdWord,
  unitText: systemdText,
  unitVariable: systemdVariable,
  plain: (value: string | number) => plainWord(String(value)),
  comment: oneLine,
  octal: (mode: number) => mode.toString(8).padStart(4, '0'),
};
