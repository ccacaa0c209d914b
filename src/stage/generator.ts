import type { TreeFile } from '../compose/composition.js';
import type { StagedEntry } from '../service/files.js';
import type { Service } from '../service/service.js';
import type { Manifest } from './manifest.js';
import type { Templates } from './templates.js';

export interface GeneratorInput {
  readonly service: Service;
  readonly manifest: Omit<Manifest, 'files'>;
  /** What is staged so far: the jars, the composed files, and what earlier generators made. */
  readonly files: readonly StagedEntry[];
  readonly templates: Templates;
}

/**
 * Makes one group of the staged tree's files. A composed file of the same path replaces a generated one.
 * It may read nothing but its input, because it does not run again until that changes.
 */
export type Generator = (input: GeneratorInput) => readonly TreeFile[];
