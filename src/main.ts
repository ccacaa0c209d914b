import { Config } from '@oclif/core/config';
import { Help } from '@oclif/core/help';
import { ownArguments, splitArguments, UsageError } from './cli/arguments.js';
import { reportFailure } from './cli/failure.js';
import { formatHelp } from './cli/format/help.js';
import { coloursFor } from './cli/style.js';
import { COMMANDS } from './commands/index.js';
import { claimHeap } from './stage/heap.js';
import { errorCode } from './support/errors.js';
import { ezbakeVersion, installationRoot } from './support/installation.js';

const NAMES = Object.entries(COMMANDS).flatMap(([name, command]) => [name, ...command.aliases]);

async function dispatch(name: string | undefined, rest: string[]): Promise<void> {
  const wantsHelp = ownArguments(rest).some((word) => word === '--help' || word === '-h');
  if (name !== undefined) {
    const config = await Config.load({ root: installationRoot, userPlugins: false, devPlugins: false });
    return wantsHelp ? new Help(config).showHelp([name]) : config.runCommand(name, rest);
  }
  if (rest.includes('--version')) process.stdout.write(`ezbake ${ezbakeVersion}\n`);
  else if (wantsHelp || rest.length === 0)
    process.stdout.write(`${formatHelp(COMMANDS, coloursFor(process.stdout)).join('\n')}\n`);
  else throw new UsageError('there is no command on this line', 'See "ezbake --help".');
}

export async function main(
  argv: readonly string[],
  { ownsProcess = false }: { ownsProcess?: boolean } = {},
): Promise<void> {
  if (ownsProcess) claimHeap();
  // A reader such as `head` may leave early.
  process.stdout.on('error', (error) => {
    if (errorCode(error) !== 'EPIPE') throw error;
  });
  let command: string | undefined;
  try {
    const { name, rest } = splitArguments(argv, NAMES);
    command = name;
    await dispatch(name, rest);
  } catch (error) {
    process.exitCode = reportFailure(error, command, ownArguments(argv).includes('--json'));
  }
}
