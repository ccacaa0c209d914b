import { constants } from 'node:buffer';
import { readFileSync } from 'node:fs';
import { totalmem } from 'node:os';

const REFUSED =
  /^(ENOMEM|ERR_MEMORY_ALLOCATION_FAILED|Z_MEM_ERROR) |(buffer allocation failed|(could not|cannot|failed to) allocate.* memory)/i;
const TOO_LONG = /^ERR_STRING_TOO_LONG | Invalid string length$/;
const TOO_LARGE = /^ERR_FS_FILE_TOO_LARGE /;

const mebibytes = (bytes: number): string => `${Math.round(bytes / 2 ** 20)} MiB`;

/** The limit that an allocation has most likely met. */
function memoryLimit(): string {
  let limits = '';
  try {
    limits = readFileSync('/proc/self/limits', 'latin1');
  } catch {
    // Only Linux has it.
  }
  const [, kind, bytes] = /^Max (address space|data size) +(\d+)/m.exec(limits) ?? [];
  if (bytes) return `${mebibytes(Number(bytes))} (ulimit ${kind === 'data size' ? '-d' : '-v'})`;
  const granted = process.constrainedMemory();
  return granted && granted < totalmem()
    ? `${mebibytes(granted)} in this container`
    : `the machine's ${mebibytes(totalmem())}`;
}

/** The cause, the limit and the fix, where an error says that something does not fit in memory. */
export function lackOfMemory(code: string | undefined, message: string): { reason: string; fix: string } | undefined {
  const text = `${code} ${message}`;
  const fix = 'Check that this is the file you meant, or split it.';
  if (TOO_LONG.test(text))
    return { reason: `the text is longer than Node's limit of ${mebibytes(constants.MAX_STRING_LENGTH)}`, fix };
  if (TOO_LARGE.test(text)) return { reason: "the file is larger than Node's limit of 2 GiB for one read", fix };
  if (!REFUSED.test(text)) return undefined;
  return {
    reason: `there is not enough memory; the limit is ${memoryLimit()}`,
    fix: 'Allow more memory, or make the largest input smaller.',
  };
}
