// Runs the extension suite in desktop VS Code, which it downloads. VSCODE_PATH names one that is already installed.
import { join } from 'node:path';
import { root } from './lib/run.mjs';
import { buildSuite } from './lib/suite.mjs';

const extensionTestsPath = await buildSuite();
const { runTests } = await import('@vscode/test-electron');
await runTests({
  vscodeExecutablePath: process.env.VSCODE_PATH,
  extensionDevelopmentPath: root,
  extensionTestsPath,
  launchArgs: [join(root, 'examples'), '--disable-extensions'],
});
