import { setFlagsFromString } from 'node:v8';

const MANY_FILES = 20_000;

/** V8 lets the heap grow to four times what is in use before it collects. With many files, that is too much. */
export function holdHeapDown(files: number): void {
  if (files > MANY_FILES) setFlagsFromString('--heap-growing-percent=10');
}
