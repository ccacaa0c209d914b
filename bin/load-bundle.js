// Loads dist/ezbake.cjs with the bytecode that the build recorded; docs/performance.md has the gain.
// V8 passes over bytecode from another version of Node, but of the source it compares only the length.
const { createHash } = require('node:crypto');
const { existsSync, readFileSync } = require('node:fs');
const Module = require('node:module');
const { dirname, join } = require('node:path');
const { Script } = require('node:vm');

const BUNDLE = join(__dirname, '../dist/ezbake.cjs');
const SEAL_SIZE = 32;

/** Help has a file of its own, because it needs far less code than the rest. */
function bytecodeFile(argv) {
  return join(__dirname, `../dist/${argv.length === 0 || argv.includes('--help') ? 'help' : 'work'}.bytecode`);
}

/** Starts a bytecode file, and ties its bytes to those of the bundle. */
function sealOf(source, bytecode) {
  return createHash('sha256').update(source).update(bytecode).digest();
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
  const source = readFileSync(BUNDLE);
  const cachedData = readBytecode(file, source);
  const script = new Script(Module.wrap(source.toString('latin1')), { filename: BUNDLE, cachedData });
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
