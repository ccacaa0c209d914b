import { MessageChannel, type MessagePort } from 'node:worker_threads';

/** Smaller buffers may share their memory with others. */
const LARGE = 256 << 10;

let closed: MessagePort | undefined;

/**
 * Frees a large buffer, and every view of its memory, at once. zlib makes a new one for each call, and V8 would let
 * tens of megabytes of them pile up. Node 20 can do this only by sending the memory to a port that is closed.
 */
export function discard({ buffer }: Buffer): void {
  if (buffer.byteLength < LARGE) return;
  if (!closed) (closed = new MessageChannel().port1).close();
  closed.postMessage(undefined, [buffer as ArrayBuffer]);
}
