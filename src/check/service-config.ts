// The staged service as Trapperkeeper would see it on Linux. Other runtimes have no services, and their own config.
import type { StagedTree } from '../stage/staged-tree.js';
import type { ActiveService } from './bootstrap-lists.js';
import type { JarEntry } from './classpath.js';
import type { ServiceConfig } from './merged-config.js';
import { definingForm, readSource } from './service-lookup.js';
import { ask } from './subject.js';

export type { ActiveService, ServiceConfig };

/** A file that cannot be read is left out of `root`, and has its `fault` in `files`. */
export function readServiceConfig(tree: StagedTree): ServiceConfig {
  return ask(tree, ({ config }) => config);
}

export function activeServices(tree: StagedTree): readonly ActiveService[] {
  return tree.service.runtime.bootstraps ? ask(tree, ({ lists }) => lists.active) : [];
}

/** The file of a service's namespace, and the line that defines the service where its source shows one. */
export function definitionOf(tree: StagedTree, service: string): { entry: JarEntry; line?: number } | undefined {
  const [namespace = '', name = ''] = service.split('/');
  return ask(tree, ({ classpath }) => {
    const { source, compiled } = classpath.namespace(namespace) ?? {};
    if (source) return { entry: source, line: definingForm(readSource(source).forms ?? [], name)?.line };
    return compiled && { entry: compiled };
  });
}
