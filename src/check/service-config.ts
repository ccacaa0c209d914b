// The staged service as Trapperkeeper would see it on Linux. Other runtimes have no services, and their own config.
import type { StagedTree } from '../stage/staged-tree.js';
import type { ActiveService } from './bootstrap-lists.js';
import type { ServiceConfig } from './merged-config.js';
import { ask } from './subject.js';

export type { ActiveService, ServiceConfig };

/** A file that cannot be read is left out of `root`, and has its `fault` in `files`. */
export function readServiceConfig(tree: StagedTree): ServiceConfig {
  return ask(tree, ({ config }) => config);
}

export function activeServices(tree: StagedTree): readonly ActiveService[] {
  return tree.service.runtime.bootstraps ? ask(tree, ({ lists }) => lists.active) : [];
}
