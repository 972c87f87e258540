// Opens the examples with the extension loaded: in VS Code if `code` is on PATH, else in a local code-server.
import { spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { build } from './lib/build.mjs';
import { cache, installCodeServer, installExtension, startCodeServer } from './lib/code-server.mjs';
import { packageExtension } from './lib/package.mjs';
import { commandLine, root, run } from './lib/run.mjs';

const examples = join(root, 'examples');
const first = join(examples, 'blink.pio');
/** On macOS `code` is on PATH only if the user has put it there. */
const MAC_CODE = '/Applications/Visual Studio Code.app/Contents/Resources/app/bin/code';

const works = (command) => spawnSync(...commandLine(command, ['--version'], { stdio: 'ignore' })).status === 0;

async function openInVsCode(code) {
  await build();
  run(code, ['--new-window', `--extensionDevelopmentPath=${root}`, examples, first]);
}

async function openInCodeServer() {
  const profile = join(cache, 'profile');
  mkdirSync(profile, { recursive: true });
  const vsix = await packageExtension(join(profile, 'pioscope.vsix'));
  installCodeServer();
  installExtension(profile, vsix);
  const password = randomBytes(9).toString('base64url');
  const server = await startCodeServer({ profile, password, args: [examples] });
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, server.stop);
  console.log(`\nOpen ${server.url}/?folder=${encodeURIComponent(examples)}`);
  console.log(`The password is ${password}\nOpen blink.pio and press F5. Ctrl+C here stops the server.`);
  await server.exited;
}

try {
  const code = ['code', 'code-insiders', 'codium', ...(existsSync(MAC_CODE) ? [MAC_CODE] : [])].find(works);
  await (code ? openInVsCode(code) : openInCodeServer());
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
