import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { execa, type Options } from 'execa';
import { EzbakeError } from '../support/errors.js';
import type { Environment, Reporter } from '../support/reporter.js';
import type { Engine } from './engines.js';

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const OUTPUT_LINES = 20;

/** Runs the command in its arguments once its input closes, as it does when we are killed. */
const WATCHDOG = `process.stdin.resume().on('close', () =>
  require('child_process').spawnSync(process.argv[1], process.argv.slice(2)))`;

export interface ContainerOptions {
  readonly engine: Engine;
  readonly image: string;
  readonly keep: boolean;
  readonly env: Environment;
  readonly reporter: Reporter;
}

export interface Outcome {
  readonly ok: boolean;
  readonly stdout: string;
  /** The end of both outputs. */
  readonly lastLines: readonly string[];
}

type RunOptions = Pick<Options, 'inputFile' | 'timeout' | 'cancelSignal'>;

export class Container {
  readonly name: string = `ezbake-test-${randomBytes(4).toString('hex')}`;

  constructor(
    readonly options: ContainerOptions,
    private readonly signal: AbortSignal,
  ) {}

  /** `script` is the container's first process. */
  async start(script: string): Promise<void> {
    const { engine, image } = this.options;
    const common = [`--name=${this.name}`, '--user=0', '--stop-signal=SIGKILL', '--entrypoint=/bin/sh'];
    const create = ['create', ...common, ...engine.systemdOptions, '--', image, '-c', script];
    for (const args of [create, ['start', this.name]]) {
      const { ok, lastLines } = await this.call(args);
      if (ok) continue;
      throw new EzbakeError(`${engine.name} could not start a container of ${image}`, {
        details: lastLines,
        fix: `Check that ${engine.name} works and can get that image, or name another with --image.`,
      });
    }
  }

  /** Runs a shell script as root. Values reach it as its arguments, and never as part of its text. */
  run(script: string, args: readonly string[] = [], options: RunOptions = {}): Promise<Outcome> {
    const input = options.inputFile ? ['--interactive'] : [];
    return this.call(['exec', ...input, this.name, '/bin/sh', '-c', script, 'sh', ...args], options);
  }

  get removal(): string[] {
    return ['rm', '--force', '--volumes', this.name];
  }

  async exists(): Promise<boolean> {
    return (await this.call(['container', 'inspect', this.name], { cancelSignal: undefined })).ok;
  }

  async remove(): Promise<void> {
    const { ok, lastLines } = await this.call(this.removal, { cancelSignal: undefined });
    if (!ok && (await this.exists())) this.options.reporter.warn(`${this.name} is left: ${lastLines.join(' ')}`);
  }

  private async call(args: readonly string[], given: RunOptions = {}): Promise<Outcome> {
    const { engine, env } = this.options;
    const options = { cancelSignal: this.signal, ...given };
    options.cancelSignal?.throwIfAborted();
    const result = await execa(engine.program, args, {
      ...options,
      ...(!options.inputFile && { stdin: 'ignore' }),
      env,
      extendEnv: false,
      all: true,
      reject: false,
    });
    options.cancelSignal?.throwIfAborted();
    const lines = String(result.all ?? result.shortMessage).split(/[\r\n]+/);
    return { ok: !result.failed, stdout: String(result.stdout), lastLines: lines.filter(Boolean).slice(-OUTPUT_LINES) };
  }
}

/** The container is removed however `use` or this process ends, unless `keep` is set and it is the run's last. */
export async function withContainer<T>(
  options: ContainerOptions & { readonly isLast: boolean },
  use: (container: Container) => Promise<T>,
): Promise<T> {
  const { engine, env, keep, reporter } = options;
  const stopping = new AbortController();
  const container = new Container(options, stopping.signal);
  let received: NodeJS.Signals | undefined;
  const stop = (signal: NodeJS.Signals): void => {
    received = signal;
    stopping.abort(new EzbakeError('the test was interrupted'));
  };
  const watchdog = keep
    ? undefined
    : spawn(process.execPath, ['-e', WATCHDOG, '--', engine.program, ...container.removal], {
        env,
        detached: true,
        stdio: ['pipe', 'ignore', 'ignore'],
      });
  for (const signal of STOP_SIGNALS) process.on(signal, stop);
  let { isLast } = options;
  try {
    return await use(container);
  } catch (error) {
    isLast = true;
    throw error;
  } finally {
    if (!keep || !isLast) await container.remove();
    else if (await container.exists()) {
      const command = (args: readonly string[]): string => `"${[engine.name, ...args].join(' ')}"`;
      const enter = command(['exec', '-it', container.name, 'bash']);
      reporter.warn(`The container is kept. Enter it with ${enter}, and remove it with ${command(container.removal)}.`);
    }
    watchdog?.kill();
    for (const signal of STOP_SIGNALS) process.off(signal, stop);
    if (received) process.kill(process.pid, received);
  }
}
