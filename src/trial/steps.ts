// What is done to a package in a booted container. Each step throws where the service is not as it should be after it.
import { basename } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { PackageView } from '../package/packager.js';
import type { Service } from '../service/service.js';
import { EzbakeError } from '../support/errors.js';
import { configToEdit } from './config-edits.js';
import type { Container, Outcome } from './container.js';
import type { PackageManager } from './system.js';
import { Unit, type UnitState } from './unit.js';

const PROBE_SECONDS = 60;
const PROBE_PAUSE_MS = 1000;
const KEEP_FIX = 'To look around in the container, run again with --keep.';

export interface TriedPackage extends PackageView {
  /** On this machine. */
  readonly path: string;
}

export class Steps {
  private readonly unit: Unit;
  private readonly dataFile: string;
  /** By the container's clock, in seconds since 1970. */
  private began = 0;
  private fix = KEEP_FIX;

  constructor(
    private readonly container: Container,
    private readonly manager: PackageManager,
    private readonly service: Service,
  ) {
    this.unit = new Unit(container, service);
    this.dataFile = `${service.paths.data}/.ezbake-test`;
  }

  async install(file: TriedPackage): Promise<void> {
    await this.begin();
    await this.require(this.installFile(file), `${this.manager.program} could not install ${file.fileName}`);
  }

  /** The install may have started it, so its log counts from then. */
  async start(): Promise<void> {
    await this.control('start', 'the service did not start');
  }

  async reload(): Promise<void> {
    await this.begin();
    await this.control('reload-or-restart', 'the service failed on a reload');
  }

  async upgrade(from: TriedPackage, to: TriedPackage): Promise<void> {
    const { edited, kept, changed } = configToEdit(from, to);
    const sums = async (): Promise<string[]> =>
      (await this.container.run('sha256sum -- "$@"', kept)).stdout.split('\n');
    await this.begin();
    // An empty line changes no setting, but makes the package manager keep the file.
    await this.require(this.container.run('echo | tee -a -- "$@"', edited), 'its config could not be edited');
    const sumsBefore = await sums();
    await this.require(this.container.run('echo data >"$1"', [this.dataFile]), 'it has no data folder');
    if (changed.length > 0) {
      this.fix = `A host that has edited ${changed.join(' or ')} keeps the old content, so the new version must work with that. ${KEEP_FIX}`;
    }

    const before = await this.unit.state();
    await this.require(this.installFile(to), `${this.manager.program} could not upgrade to ${to.fileName}`);
    const after = await this.steady(before, 'the service did not survive the upgrade');
    if (after.MainPID === before.MainPID) await this.fail('the upgrade left the old version running');
    const sumsAfter = await sums();
    const lost = sumsBefore.filter((line) => !sumsAfter.includes(line)).map((line) => line.replace(/^\S+ +/, ''));
    if (lost.length > 0) await this.fail('the upgrade did not keep edited config', lost);
  }

  async remove(): Promise<void> {
    const { program, remove } = this.manager;
    this.fix = KEEP_FIX;
    await this.begin();
    await this.require(this.container.run(remove, [this.service.packageName]), `${program} could not remove it`);
    const left = await this.unit.processes();
    if (left.length > 0) await this.fail('processes are left after the removal', left);
    const gone = `the files in ${this.service.paths.data} did not outlast the upgrade and the removal`;
    await this.require(this.container.run('test -s "$1"', [this.dataFile]), gone);
  }

  async probe(command: string): Promise<void> {
    const seconds = this.service.settings.test?.['probe-timeout'] ?? PROBE_SECONDS;
    const deadline = Date.now() + seconds * 1000;
    for (; ; await sleep(PROBE_PAUSE_MS)) {
      const { ok, lastLines } = await this.container.run(command, [], { timeout: seconds * 1000 });
      if (ok) return;
      if (Date.now() >= deadline) await this.fail(`this probe did not succeed in ${seconds} s: ${command}`, lastLines);
    }
  }

  private async begin(): Promise<void> {
    this.began = Number((await this.container.run('date +%s')).stdout);
  }

  private async installFile({ path, format }: TriedPackage): Promise<Outcome> {
    const inside = `/var/tmp/${basename(path, `.${format}`)}.${format}`;
    const copied = await this.container.run('cat >"$1"', [inside], { inputFile: path });
    return copied.ok ? this.container.run(this.manager.install, [inside]) : copied;
  }

  private async control(verb: string, cause: string): Promise<void> {
    const before = await this.unit.state();
    // What systemctl prints only points at the journal.
    if (!(await this.unit.control(verb)).ok) await this.fail(cause);
    await this.steady(before, cause);
  }

  private async steady(before: UnitState, cause: string): Promise<UnitState> {
    return (await this.unit.steadyState(before)) ?? this.fail(cause);
  }

  private async require(work: Promise<Outcome>, cause: string): Promise<void> {
    const { ok, lastLines } = await work;
    if (!ok) await this.fail(cause, lastLines);
  }

  private async fail(cause: string, details: readonly string[] = []): Promise<never> {
    throw new EzbakeError(cause, { details: [...details, ...(await this.unit.logs(this.began))], fix: this.fix });
  }
}
