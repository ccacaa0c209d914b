import type { StagedTree } from '../stage/staged-tree.js';
import { EzbakeError } from '../support/errors.js';
import { jvmLinks } from './link/jvm.js';
import { ask } from './subject.js';

export interface OldestJava {
  readonly version: number;
  /** The class that needs it, as in `app/Main.class in demo.jar`. */
  readonly reason: string;
}

const known = new WeakMap<StagedTree, OldestJava | undefined>();

/** The oldest Java that loads every class that the start is sure to load. Undefined without a jar that can be read. */
export function oldestJava(tree: StagedTree): OldestJava | undefined {
  if (!known.has(tree)) known.set(tree, tree.service.runtime.usesJava ? find(tree) : undefined);
  return known.get(tree);
}

function find(tree: StagedTree): OldestJava | undefined {
  try {
    const [newest] = ask(tree, jvmLinks).classes.toSorted((a, b) => b.java - a.java);
    return newest && { version: newest.java, reason: `${newest.name} in ${newest.jar}` };
  } catch (error) {
    if (error instanceof EzbakeError) return undefined;
    throw error;
  }
}
