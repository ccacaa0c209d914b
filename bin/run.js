#!/usr/bin/env node
const { bytecodeFile, loadBundle } = require('./load-bundle.js');

const argv = process.argv.slice(2);
loadBundle(bytecodeFile(argv)).main(argv, { ownsProcess: true });
