import { suggestion } from '../support/suggest.js';

/** A command line that makes no sense; the exit code is 2. */
export class UsageError extends Error {
  override readonly name: string = 'UsageError';

  constructor(
    message: string,
    readonly fix: string,
  ) {
    super(message);
  }
}

/** The words before `--`. Those after it are not ours to read. */
export function ownArguments(argv: readonly string[]): string[] {
  return argv.slice(0, argv.includes('--') ? argv.indexOf('--') : undefined);
}

const TAKES_VALUE = ['-C', '--project', '-p', '--profile', '--set', '--repository'];

/** Finds the command's name, which may follow common flags, `with-profile a,b`, and Leiningen's `ezbake`. */
export function splitArguments(
  argv: readonly string[],
  commands: readonly string[],
): { name?: string; rest: string[] } {
  const rest = [...argv];
  for (let at = 0; at < rest.length; at++) {
    const word = rest[at] as string;
    if (word === 'with-profile' || word === 'with-profiles') {
      if (at + 2 >= rest.length)
        throw new UsageError(
          'with-profile needs profiles and a command',
          'Write it as in "ezbake with-profile pe build".',
        );
      rest.splice(at, 2, `--profile=${rest[at + 1]}`);
    } else if (word === 'ezbake') rest.splice(at--, 1);
    else if (word === 'help') rest[at] = '--help';
    else if (TAKES_VALUE.includes(word)) at++;
    else if (commands.includes(word)) return { name: word, rest: rest.toSpliced(at, 1) };
    else if (!word.startsWith('-')) throw new UsageError(`there is no command "${word}"`, suggestion(word, commands));
  }
  return { rest };
}
