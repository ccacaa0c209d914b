import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { FormatError } from '../../support/errors.js';

export interface ByteSource {
  readonly size: number;
  /** The result is valid until the next call. */
  view(position: number, length: number): Buffer;
  close(): void;
}

// Entries are small and mostly read in order, so one read serves many.
const READ_AHEAD = 128 * 1024;

function checkRange(position: number, length: number, size: number): void {
  if (position < 0 || position + length > size) throw new FormatError('it is cut short, or its offsets are wrong');
}

export function bufferSource(bytes: Buffer): ByteSource {
  return {
    size: bytes.length,
    view(position, length) {
      checkRange(position, length, bytes.length);
      return bytes.subarray(position, position + length);
    },
    close() {},
  };
}

export function fileSource(path: string): ByteSource {
  const descriptor = openSync(path, 'r');
  const { size } = fstatSync(descriptor);
  let window = Buffer.allocUnsafe(0);
  let start = 0;
  let end = 0;
  return {
    size,
    view(position, length) {
      if (position < start || position + length > end) {
        checkRange(position, length, size);
        // After a jump, the next read is probably far away too.
        const ahead = position < start || position > end + READ_AHEAD ? READ_AHEAD / 16 : READ_AHEAD;
        const wanted = Math.min(Math.max(length, ahead), size - position);
        if (wanted > window.length) window = Buffer.allocUnsafe(wanted);
        start = position;
        end = position + readSync(descriptor, window, 0, wanted, position);
        checkRange(position, length, end);
      }
      return window.subarray(position - start, position - start + length);
    },
    close: () => closeSync(descriptor),
  };
}
