// A real VS Code workbench: code-server on loopback, in headless Chromium.
import { cpSync, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { installCodeServer, installExtension, startCodeServer } from './code-server.mjs';
import { packageExtension } from './package.mjs';
import { root } from './run.mjs';

const QUIET = ['background-networking', 'component-update', 'sync', 'quic'].map((name) => `--disable-${name}`);
const SETTINGS = {
  'workbench.startupEditor': 'none',
  'workbench.colorTheme': 'Default Dark Modern',
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
  'workbench.tips.enabled': false,
  'chat.disableAIFeatures': true,
  'editor.minimap.enabled': false,
  'files.autoSave': 'off',
  'debug.toolBarLocation': 'docked',
};

function findChromium() {
  const folders = process.env.PATH.split(delimiter);
  const paths = ['chromium', 'chromium-browser', 'google-chrome'].flatMap((name) =>
    folders.map((at) => join(at, name)),
  );
  const path = process.env.CHROMIUM_PATH ?? paths.find((path) => existsSync(path));
  if (!path) throw new Error('The workbench needs Chromium on PATH, or CHROMIUM_PATH.');
  return path;
}

/** Serves a copy of the examples. With `packaged`, the .vsix is built and installed. */
export async function launchWorkbench({ packaged = true, args = [] } = {}) {
  const profile = mkdtempSync(join(tmpdir(), 'pioscope-'));
  const folder = join(profile, 'examples');
  cpSync(join(root, 'examples'), folder, { recursive: true });
  mkdirSync(join(profile, 'data/User'), { recursive: true });
  writeFileSync(join(profile, 'data/User/settings.json'), JSON.stringify(SETTINGS));
  installCodeServer();
  if (packaged) installExtension(profile, await packageExtension(join(profile, 'pioscope.vsix')));
  const browser = await chromium.launch({ executablePath: findChromium(), args: QUIET });
  const server = await startCodeServer({ profile, password: undefined, args });
  const page = await browser.newPage({ viewport: { width: 1440, height: 860 } });
  page.setDefaultTimeout(Number(process.env.WORKBENCH_TIMEOUT ?? 90_000));
  async function stop() {
    await browser.close();
    await server.stop();
    rmSync(profile, { recursive: true, force: true, maxRetries: 5 });
  }
  return { page, folder, url: `${server.url}/?folder=${encodeURIComponent(folder)}`, stop };
}
