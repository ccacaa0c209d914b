import type { LinuxPlatform } from '../package/platforms/table.js';
import { readPackage } from '../package/read.js';
import { ANY_CPU, cpuNamed } from '../service/cpus.js';
import type { Service } from '../service/service.js';
import { attempt, EzbakeError } from '../support/errors.js';
import { withContainer, type Container, type ContainerOptions } from './container.js';
import { Steps, type TriedPackage } from './steps.js';
import { boot } from './system.js';

export interface TrialStep {
  /** `boot`, `install`, `start`, `probe`, `reload`, `upgrade` or `remove`. */
  readonly name: string;
  readonly subject: string;
  readonly ok: boolean;
  readonly seconds: number;
}

export interface Trial extends ContainerOptions {
  readonly service: Service;
  readonly target: LinuxPlatform;
  /** The service's package, for each CPU. */
  readonly packages: readonly TriedPackage[];
  /** What it is upgraded from; or else the same packages as a later release, to which it is upgraded. */
  readonly upgrade: { readonly from: TriedPackage } | { readonly to: readonly TriedPackage[] };
  onStep(step: TrialStep): void;
}

export async function openPackage(path: string): Promise<TriedPackage> {
  return { ...(await readPackage(path)), path };
}

export function nameOf({ fields }: TriedPackage): string | undefined {
  return fields.Package ?? fields.Name;
}

/** Takes the package through its life on a host, and gives the name of the last container. */
export async function runTrial(trial: Trial): Promise<string> {
  const { service, upgrade, reporter } = trial;

  async function step<T>(name: string, subject: string, work: () => Promise<T>): Promise<T> {
    const began = Date.now();
    const report = (ok: boolean): void =>
      trial.onStep({ name, subject, ok, seconds: Math.round((Date.now() - began) / 100) / 10 });
    reporter.progress(`Trying: ${name} ${subject}`);
    const result = await work().catch((error: unknown) => {
      report(false);
      throw error;
    });
    report(true);
    return result;
  }

  async function probe(steps: Steps): Promise<void> {
    for (const command of service.settings.test?.probes ?? []) {
      await step('probe', command.trim().replace(/\n.*/s, ' ...'), () => steps.probe(command));
    }
  }

  async function bootWith(container: Container): Promise<{ steps: Steps; cpu: string }> {
    const manager = await step('boot', `${trial.image} with ${trial.engine.name}`, () => boot(container, trial.target));
    return { steps: new Steps(container, manager, service), cpu: (await container.run(manager.architecture)).stdout };
  }

  async function installAndStart(steps: Steps, file: TriedPackage): Promise<void> {
    await step('install', file.fileName, () => steps.install(file));
    await step('start', service.name, () => steps.start());
  }

  async function upgradeAndRemove(steps: Steps, from: TriedPackage, to: TriedPackage): Promise<void> {
    await step('upgrade', `to ${to.fileName}, with edited config`, () => steps.upgrade(from, to));
    await probe(steps);
    await step('remove', `${service.packageName}, leaving its data and no process`, () => steps.remove());
  }

  // Kept config would hide the new version's own, so an earlier version gets a container to itself.
  const first = await withContainer({ ...trial, isLast: 'to' in upgrade }, async (container) => {
    const { steps, cpu } = await bootWith(container);
    const file = forCpu(trial.packages, cpu);
    await installAndStart(steps, file);
    await probe(steps);
    await step('reload', service.name, () => steps.reload());
    await probe(steps);
    if ('to' in upgrade) await upgradeAndRemove(steps, file, forCpu(upgrade.to, cpu));
    return container.name;
  });
  if ('to' in upgrade) return first;
  return withContainer({ ...trial, isLast: true }, async (container) => {
    const { steps, cpu } = await bootWith(container);
    await installAndStart(steps, upgrade.from);
    await upgradeAndRemove(steps, upgrade.from, forCpu(trial.packages, cpu));
    return container.name;
  });
}

function forCpu(packages: readonly TriedPackage[], cpu: string): TriedPackage {
  const debName = (name: string = ''): string => attempt(() => cpuNamed(name).deb) ?? name;
  const found = packages.find(({ fields }) => [ANY_CPU, debName(cpu)].includes(debName(fields.Architecture)));
  if (found) return found;
  throw new EzbakeError(`the container's CPU is ${cpu}, and no package is built for that`, {
    details: packages.map(({ fileName }) => fileName),
    fix: 'Run the test on a machine with their CPU, or name an image for it with --image.',
  });
}
