// Writes the launch attributes into package.json, from their one definition.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { importSource } from './lib/build.mjs';
import { root, run } from './lib/run.mjs';

const path = join(root, 'package.json');
const manifest = JSON.parse(readFileSync(path, 'utf8'));
const { configurationAttributes } = await importSource('debug-adapter/launch-schema.ts');
manifest.contributes.debuggers[0].configurationAttributes = configurationAttributes();
writeFileSync(path, JSON.stringify(manifest, null, 2));
run('npx', ['prettier', '--write', 'package.json']);
