import { posix } from 'node:path';
import { compressorOf } from '../formats/compress.js';
import { rememberingDigester } from '../formats/digests.js';
import { chunkedGzip } from '../formats/gzip.js';
import type { StagedTree } from '../stage/staged-tree.js';
import { locate } from '../support/errors.js';
import type { Addition } from './contents.js';
import { runInstallHooks } from './install-hooks.js';
import { hasLeinLayout, LEIN_DEPTH } from './lein-layout.js';
import { publish, type BuildOutputs, type BuiltPackage, type PendingPackage } from './output.js';
import { withOutputFolder } from './output-lock.js';
import type { FormatOptions, PlannedPackage, Target, WriteTools } from './packager.js';
import { planTarget } from './plan.js';
import { formatOf } from './registry.js';
import type { Signer } from './signing.js';

export { selectTargets } from './platforms/select.js';
export { validateTargets } from './validate.js';
export type { BuildOutputs, BuiltPackage };

export interface Packaging extends FormatOptions {
  readonly targets: readonly Target[];
  /** An empty folder, which the caller removes. */
  readonly scratch: string;
  /** Keeps compressed pieces between builds. */
  readonly cache?: string;
  readonly installHooks: boolean;
  readonly peVersion?: string;
  readonly signer?: Signer;
}

/** Builds every target from the staged tree alone. If any fails, `output`, an absolute path, stays as it was. */
export async function buildPackages(
  tree: StagedTree,
  { output, ...options }: Packaging & { readonly output: string },
): Promise<BuildOutputs> {
  const { signer, reporter } = options;
  const tools = writeTools(tree, options);
  const planned = await planTargets(tree, options);
  const pending = planned.map(({ target, folder = target.name, fileName, write }): PendingPackage => ({
    target: target.name,
    path: posix.join(folder, fileName),
    write(destination) {
      reporter.progress(`Writing ${posix.join(folder, fileName)}`);
      return write(destination, tools).catch((error: unknown) => Promise.reject(locate(error, fileName)));
    },
  }));
  return withOutputFolder(output, reporter, async () => {
    const outputs = await publish(output, pending, {
      depths: hasLeinLayout(tree.service.settings) ? [0, LEIN_DEPTH] : [1, 1],
      sign: signer && ((sums) => signer.signArmored([sums], tree.service.time)),
    });
    for (const [index, { path }] of outputs.packages.entries()) await planned[index]?.deliver?.(path);
    return outputs;
  });
}

/** For targets whose result is not a file. */
export async function buildInPlace(tree: StagedTree, options: Packaging): Promise<void> {
  for (const { write } of await planTargets(tree, options)) await write(options.scratch, writeTools(tree, options));
}

function writeTools({ service }: StagedTree, { scratch, cache, signer }: Packaging): WriteTools {
  const gzip = chunkedGzip(cache ?? scratch);
  return {
    gzip,
    payload: compressorOf(service.settings.compression, gzip, scratch),
    digest: rememberingDigester(),
    signer: signer && { isRsa: signer.isRsa, sign: (pieces) => signer.sign(pieces, service.time) },
    scratch,
  };
}

async function planTargets(tree: StagedTree, options: Packaging): Promise<(PlannedPackage & { target: Target })[]> {
  const { targets, peVersion, installHooks, reporter } = options;
  const extras = new Map<string, Addition[]>();
  async function extraFor(target: Target, cpuTree: StagedTree): Promise<Addition[]> {
    const family = formatOf(target).hookFamilies.find((each) => cpuTree.manifest.hooks[each].install.length > 0);
    if (!family) return [];
    const key = `${family} ${cpuTree.folder}`;
    if (!extras.has(key)) {
      if (!installHooks) reporter.info(`Skipping the ${family} install hooks.`);
      extras.set(key, installHooks ? await runInstallHooks(cpuTree, family, options) : []);
    }
    return extras.get(key) ?? [];
  }
  const planned = [];
  for (const target of targets) {
    const packages = await planTarget({ tree, target, peVersion, options }, (each) => extraFor(target, each));
    planned.push(...packages.map((each) => ({ ...each, target })));
  }
  return planned;
}
