// Runs the bundle with the code that V8 compiled for it during the build, which halves the time that a short command takes.
// Another version of V8 refuses that code, and compiles as usual.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';

// A run may be over in less time than it takes to load the servers, so it has a bundle without them.
const bundle = process.argv[2] === 'run' ? 'run' : 'main';
const filename = join(__dirname, `${bundle}.js`);
export const cachePath = join(__dirname, `${bundle}.cache`);

export const script = new Script(`(function(require,__filename,__dirname){${readFileSync(filename, 'utf8')}\n})`, {
  filename,
  cachedData: existsSync(cachePath) ? readFileSync(cachePath) : undefined,
});

(script.runInThisContext() as (...scope: unknown[]) => void)(require, filename, __dirname);
