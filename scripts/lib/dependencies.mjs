import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root, run } from './run.mjs';

const readJson = (path) => JSON.parse(readFileSync(join(root, path), 'utf8'));

function isInstalled(name, lock) {
  const manifest = `node_modules/${name}/package.json`;
  if (!existsSync(join(root, manifest))) return false;
  return !lock || readJson(manifest).version === lock.packages[`node_modules/${name}`]?.version;
}

/** Installs the packages that the lock file names, unless they are there. */
export function ensureDependencies() {
  const lock = existsSync(join(root, 'package-lock.json')) ? readJson('package-lock.json') : undefined;
  if (Object.keys(readJson('package.json').devDependencies).every((name) => isInstalled(name, lock))) return;
  // A global install from git passes its own flags down, and they would send these packages elsewhere.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^npm_config_(global|prefix|location|omit)$/i.test(name)),
  );
  run('npm', [lock ? 'ci' : 'install', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund'], {
    env,
    stdio: ['ignore', 2, 2],
  });
}
