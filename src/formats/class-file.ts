import { errorCode } from '../support/errors.js';

const MAGIC = 0xcafebabe;
const MAJOR_VERSION_BEFORE_JAVA_1 = 44;

/** The oldest Java that loads this class, from its first 8 bytes; undefined if it is no class. */
export function javaVersionOfClass(bytes: Buffer): number | undefined {
  if (bytes.length < 8 || bytes.readUInt32BE() !== MAGIC) return undefined;
  return bytes.readUInt16BE(6) - MAJOR_VERSION_BEFORE_JAVA_1;
}

/** Whether a class's constant pool may hold this ASCII text: a UTF-8 tag, the length, then the text. */
export function classHoldsText(bytes: Buffer, text: string): boolean {
  return bytes.includes(Buffer.concat([Buffer.from([1, text.length >> 8, text.length]), Buffer.from(text)]));
}

const UTF8 = 1;
/** The bytes that follow the tag of each other kind of constant, by tag; 0 where there is no such kind. */
const CONSTANT_SIZES = [0, 0, 0, 4, 4, 8, 8, 2, 2, 4, 4, 4, 4, 0, 0, 3, 2, 4, 4, 2, 2];

/** The names of the class's superclass and interfaces, which Java loads with it; none if it cannot be read. */
export function supertypesOf(bytes: Buffer): string[] {
  if (javaVersionOfClass(bytes) === undefined) return [];
  try {
    const starts: number[] = [];
    let at = 10;
    for (let index = 1, count = bytes.readUInt16BE(8); index < count; index++) {
      const tag = bytes[at++] ?? 0;
      const size = tag === UTF8 ? 2 + bytes.readUInt16BE(at) : CONSTANT_SIZES[tag];
      if (!size) return [];
      starts[index] = at;
      at += size;
      // A long or a double takes two places.
      if (tag !== UTF8 && size === 8) index++;
    }
    const follow = (reference: number): number => starts[bytes.readUInt16BE(reference)] ?? bytes.length;
    const interfaces = Array.from({ length: bytes.readUInt16BE(at + 6) }, (_, index) => at + 8 + 2 * index);
    return [at + 4, ...interfaces].map((reference) => {
      const text = follow(follow(reference));
      return bytes.toString('utf8', text + 2, text + 2 + bytes.readUInt16BE(text)).replaceAll('/', '.');
    });
  } catch (error) {
    if (errorCode(error) === 'ERR_OUT_OF_RANGE' || errorCode(error) === 'ERR_BUFFER_OUT_OF_BOUNDS') return [];
    throw error;
  }
}
