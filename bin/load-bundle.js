// Loads dist/ezbake.cjs with the bytecode that the build recorded; docs/performance.md has the gain.
// V8 passes over bytecode from another version of Node, but of the source it compares only the length.
const { closeSync, existsSync, openSync, readFileSync, readSync, statSync } = require('node:fs');
const Module = require('node:module');
const { dirname, join } = require('node:path');
const { Script } = require('node:vm');
const { crc32 } = require('node:zlib');

const BUNDLE = join(__dirname, '../dist/ezbake.cjs');
const SEAL_SIZE = 4;

/** Help has a file of its own, because it needs far less code than the rest. */
function bytecodeFile(argv) {
  return join(__dirname, `../dist/${argv.length === 0 || argv.includes('--help') ? 'help' : 'work'}.bytecode`);
}

/** Starts a bytecode file, and ties its bytes to those of the bundle. */
function sealOf(source, bytecode) {
  const seal = Buffer.alloc(SEAL_SIZE);
  seal.writeUInt32LE(crc32(bytecode, crc32(source)));
  return seal;
}

/** The bundle inside Node's wrapper for a module. Joining them as text would copy it twice more. */
function readWrapped() {
  const [head, tail] = Module.wrapper;
  const { size } = statSync(BUNDLE);
  const wrapped = Buffer.allocUnsafe(head.length + size + tail.length);
  const descriptor = openSync(BUNDLE);
  let at = wrapped.write(head);
  for (let count; (count = readSync(descriptor, wrapped, at, head.length + size - at)) > 0;) at += count;
  closeSync(descriptor);
  wrapped.write(tail, at);
  return wrapped;
}

function readBytecode(file, source) {
  if (!existsSync(file)) return undefined;
  const content = readFileSync(file);
  const bytecode = content.subarray(SEAL_SIZE);
  return sealOf(source, bytecode).equals(content.subarray(0, SEAL_SIZE)) ? bytecode : undefined;
}

/** `record` gives the content for a bytecode file, with the functions that have run so far. */
function loadBundle(file) {
  // Only Node's own loader reads source maps.
  if (process.sourceMapsEnabled) return require(BUNDLE);
  const source = readWrapped();
  const cachedData = readBytecode(file, source);
  const script = new Script(source.toString('latin1'), { filename: BUNDLE, cachedData });
  // oclif requires the same file for its commands, and must get this copy.
  const bundle = (require.cache[BUNDLE] = new Module(BUNDLE));
  script.runInThisContext()(bundle.exports, Module.createRequire(BUNDLE), bundle, BUNDLE, dirname(BUNDLE));
  bundle.loaded = true;
  const record = () => {
    const bytecode = script.createCachedData();
    return Buffer.concat([sealOf(source, bytecode), bytecode]);
  };
  return { main: bundle.exports.main, record, usesBytecode: script.cachedDataRejected === false };
}

module.exports = { bytecodeFile, loadBundle };
