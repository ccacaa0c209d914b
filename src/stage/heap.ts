// V8 trades memory for speed more freely than a build needs.
const MANY_FILES = 20_000;

let isOurs = false;

/** A program that uses ezbake as a library keeps its own settings. */
export function claimHeap(): void {
  isOurs = true;
}

/** Call it once Node's modules are loaded, since a changed flag voids their recorded bytecode. */
export function holdHeapDown(files: number): void {
  if (!isOurs) return;
  const { setFlagsFromString } = process.getBuiltinModule('node:v8');
  // The space for new objects is large enough by now.
  setFlagsFromString('--semi-space-growth-factor=1');
  // The heap would grow to four times what is in use before it is collected.
  if (files > MANY_FILES) setFlagsFromString('--heap-growing-percent=10');
}
