import { join, resolve } from 'node:path';
import type { Finding } from '../check/check.js';
import { buildPackages, selectTargets } from '../package/build.js';
import type { ProjectSettings, Target } from '../package/packager.js';
import type { LinuxPlatform } from '../package/platforms/table.js';
import { describeService } from '../service/service.js';
import { EzbakeError } from '../support/errors.js';
import { findEngine } from '../trial/engines.js';
import type { TriedPackage } from '../trial/steps.js';
import { nameOf, openPackage, runTrial, type TrialStep } from '../trial/trial.js';
import { withCheckedTree, type BuildOptions } from './build.js';
import { contextOf } from './options.js';
import type { StagedOptions } from './staged.js';

export interface TestOptions extends StagedOptions, Pick<BuildOptions, 'check' | 'installHooks'> {
  /** Default: the first deb or rpm target that `build` would build. */
  readonly target?: string;
  /** Default: the target's. */
  readonly image?: string;
  /** `podman` or `docker`. Default: the first of them that is installed. */
  readonly engine?: string;
  /** A package of an earlier version. Without it, the package is upgraded to a later release of itself. */
  readonly upgradeFrom?: string;
  /** Leave the last container running. */
  readonly keep?: boolean;
  /** Called as each step ends. */
  readonly onStep?: (step: TrialStep) => void;
}

export interface TestResult {
  readonly name: string;
  readonly target: string;
  readonly image: string;
  readonly engine: string;
  readonly steps: readonly TrialStep[];
  /** The container that was kept. */
  readonly container?: string;
  /** The check's warnings. */
  readonly findings: readonly Finding[];
}

/** Builds a package, and installs, starts, reloads, upgrades and removes it in a container. A failed step throws. */
export async function test(options: TestOptions = {}): Promise<TestResult> {
  const { env, reporter } = contextOf(options);
  const { keep = false } = options;
  const engine = findEngine(options.engine, env);
  const earlier = options.upgradeFrom === undefined ? undefined : await openPackage(resolve(options.upgradeFrom));

  function select(project: ProjectSettings): Target[] {
    const requested = options.target === undefined ? [] : [options.target];
    const target = testable(selectTargets({ project, requested, env }), options);
    if (earlier) requireEarlier(earlier, target, describeService(project.settings, 0).packageName);
    return [target];
  }

  return withCheckedTree(options, select, async (tree, findings, packaging) => {
    const { service } = tree;
    const target = packaging.targets[0] as LinuxPlatform;
    const image = options.image ?? (target.image as string);
    // A longer tag sorts higher for both dpkg and rpm. Built together, the two share their hooks and compression.
    const later = { ...target, dist: `${target.dist}${target.dist && '.'}1` };
    const targets = earlier ? [target] : [target, later];
    const built = await buildPackages(tree, { ...packaging, targets, output: join(packaging.scratch, 'tried') });
    const opened = await Promise.all(built.packages.map(({ path }) => openPackage(path)));
    const own = opened.filter((each) => nameOf(each) === service.packageName);
    const releaseOf = (file?: TriedPackage): string | undefined => file?.fields.Release ?? file?.fields.Version;
    const packages = own.filter((each) => releaseOf(each) === releaseOf(own[0]));
    const upgrade = earlier ? { from: earlier } : { to: own.filter((each) => !packages.includes(each)) };

    const steps: TrialStep[] = [];
    const onStep = (step: TrialStep): void => {
      steps.push(step);
      options.onStep?.(step);
    };
    const container = await runTrial({
      service,
      target,
      packages,
      upgrade,
      engine,
      image,
      keep,
      env,
      reporter,
      onStep,
    });
    const about = { name: service.packageName, target: target.name, image, engine: engine.name };
    return { ...about, steps, ...(keep && { container }), findings };
  });
}

function testable(targets: readonly Target[], options: TestOptions): LinuxPlatform {
  const candidates = options.target === undefined ? targets : targets.slice(0, 1);
  const target = candidates.find((each): each is LinuxPlatform => 'init' in each && each.init !== 'sysv');
  if (!target) {
    const names = candidates.map(({ name }) => name).join(', ');
    throw new EzbakeError(`only a deb or an rpm for systemd can be tested, and not ${names}`, {
      fix: 'Name such a target, as in "-t debian-12".',
    });
  }
  if (options.image ?? target.image) return target;
  throw new EzbakeError(`${target.name} has no image to test in`, {
    fix: `Name one with --image, or in platforms.${target.name}.image.`,
  });
}

function requireEarlier(earlier: TriedPackage, target: Target, name: string): void {
  if (earlier.format === target.format && nameOf(earlier) === name) return;
  throw new EzbakeError(`it is not a package of ${name} in the ${target.format} format`, {
    file: earlier.path,
    fix: `Give --upgrade-from an earlier version's package for ${target.name}.`,
  });
}
