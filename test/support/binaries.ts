// The least that has the headers of a program. test/system/projects/native.test.ts reads real ones.

const ELF_MACHINES = { amd64: 62, arm64: 183, s390x: 22, mips: 8 };

/** A 64-bit ELF file that loads the libraries in `needs`. */
export function elf(cpu, needs = [], { soname } = {}) {
  const [dynamicAt, stringsAt] = [176, 512];
  const bytes = Buffer.alloc(1024);
  const order = cpu === 's390x' ? 'BE' : 'LE';
  const put = (at, ...words) =>
    words.forEach((word, index) => bytes[`writeBigUInt64${order}`](BigInt(word), at + 8 * index));
  bytes.write(`\x7fELF\x02${order === 'BE' ? '\x02' : '\x01'}\x01`, 'latin1');
  for (const [at, value] of [
    [16, 3],
    [18, ELF_MACHINES[cpu]],
    [54, 56],
    [56, 2],
  ])
    bytes[`writeUInt16${order}`](value, at);
  put(32, 64);
  bytes[`writeUInt32${order}`](1, 64);
  put(72, 0, 0, 0, bytes.length);
  bytes[`writeUInt32${order}`](2, 120);
  put(128, dynamicAt, dynamicAt, dynamicAt, stringsAt - dynamicAt);
  let end = 1;
  const text = (name) => (end += bytes.write(`${name}\0`, stringsAt + end)) - name.length - 1;
  put(dynamicAt, 5, stringsAt, ...needs.flatMap((name) => [1, text(name)]), ...(soname ? [14, text(soname)] : []));
  return bytes;
}

/** A 64-bit Windows program with no imports. */
export function pe(cpu) {
  const bytes = Buffer.alloc(512);
  bytes.write('MZ');
  bytes.writeUInt32LE(64, 60);
  bytes.write('PE', 64);
  bytes.writeUInt16LE({ amd64: 0x8664, arm64: 0xaa64 }[cpu], 68);
  bytes.writeUInt16LE(240, 84);
  bytes.writeUInt16LE(0x20b, 88);
  return bytes;
}
