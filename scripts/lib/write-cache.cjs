// Runs a command of the built command line, and keeps the code that V8 has compiled by its end. See cli/start.ts.
const { renameSync, writeFileSync } = require('node:fs');
const { cachePath, script } = require('../../dist/cli.js');

process.on('exit', () => {
  writeFileSync(`${cachePath}.${process.pid}`, script.createCachedData());
  renameSync(`${cachePath}.${process.pid}`, cachePath);
});
