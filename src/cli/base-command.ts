import { Command } from '@oclif/core/command';
import { ownArguments } from './arguments.js';
import { coloursFor, printable, type Colours } from './style.js';
import { openTerminal, type Terminal } from './terminal.js';

interface OutputFlags {
  readonly json?: boolean;
  readonly quiet?: boolean;
}

/** Results go to stdout, as text or JSON; progress and warnings go to stderr. */
export abstract class BaseCommand extends Command {
  protected readonly terminal: Terminal = openTerminal(
    ownArguments(this.argv).some((word) => word === '--quiet' || word === '-q'),
  );

  /** Prints what the command was asked for. */
  protected show<T>(flags: OutputFlags, result: T, format: (result: T, colours: Colours) => readonly string[]): void {
    this.terminal.settle();
    const lines = flags.json
      ? [JSON.stringify(result, null, 2)]
      : format(result, coloursFor(process.stdout)).map(printable);
    process.stdout.write(lines.map((line) => `${line}\n`).join(''));
  }

  /** Prints what the command did, which --quiet leaves out. */
  protected summarise<T>(
    flags: OutputFlags,
    result: T,
    format: (result: T, colours: Colours) => readonly string[],
  ): void {
    this.show(flags, result, flags.quiet ? () => [] : format);
  }

  protected override async catch(error: Error): Promise<never> {
    this.terminal.settle();
    throw error;
  }
}
