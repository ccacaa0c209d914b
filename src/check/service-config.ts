// The staged service as Trapperkeeper would see it on Linux. Other runtimes have no services, and their own config.
import { HOSTS } from '../service/hosts.js';
import type { StagedTree } from '../stage/staged-tree.js';
import type { ActiveService } from './bootstrap-lists.js';
import { Classpath } from './classpath.js';
import type { ServiceConfig } from './merged-config.js';
import { Subject } from './subject.js';

export type { ActiveService, ServiceConfig };

function ask<T>(tree: StagedTree, question: (subject: Subject) => T): T {
  const classpath = new Classpath(tree);
  try {
    return question(new Subject(tree, classpath, HOSTS.debian));
  } finally {
    classpath.close();
  }
}

/** A file that cannot be read is left out of `root`, and has its `fault` in `files`. */
export function readServiceConfig(tree: StagedTree): ServiceConfig {
  return ask(tree, ({ config }) => config);
}

export function activeServices(tree: StagedTree): readonly ActiveService[] {
  return tree.service.runtime.bootstraps ? ask(tree, ({ lists }) => lists.active) : [];
}
