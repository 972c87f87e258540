// A real VS Code workbench: code-server on loopback, in headless Chromium.
import { cpSync, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { installCodeServer, installExtension, startCodeServer } from '../../scripts/lib/code-server.mjs';
import { packageExtension } from '../../scripts/lib/package.mjs';
import { root } from './files';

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
  const folders = process.env.PATH!.split(delimiter);
  const paths = ['chromium', 'chromium-browser', 'google-chrome'].flatMap((name) =>
    folders.map((at) => join(at, name)),
  );
  const path = process.env.CHROMIUM_PATH ?? paths.find((path) => existsSync(path));
  if (!path) throw new Error('These tests need Chromium on PATH, or CHROMIUM_PATH.');
  return path;
}

/** Serves a copy of the examples. With `packaged`, the .vsix is built and installed. */
export async function startWorkbench({ packaged = true, args = [] as string[] } = {}) {
  const profile = mkdtempSync(join(tmpdir(), 'pioscope-'));
  const folder = join(profile, 'examples');
  cpSync(join(root, 'examples'), folder, { recursive: true });
  mkdirSync(join(profile, 'data/User'), { recursive: true });
  writeFileSync(join(profile, 'data/User/settings.json'), JSON.stringify(SETTINGS));
  installCodeServer();
  if (packaged) installExtension(profile, await packageExtension(join(profile, 'pioscope.vsix')));
  const browser = await chromium.launch({ executablePath: findChromium(), args: QUIET });
  const server: any = await startCodeServer({ profile, password: undefined, args });
  const page = await browser.newPage({ viewport: { width: 1440, height: 860 } });
  page.setDefaultTimeout(Number(process.env.WORKBENCH_TIMEOUT ?? 90_000));
  const { keyboard } = page;

  /** Keys that are pressed in a webview reach the workbench late. */
  const focusEditor = () =>
    page
      .locator('.editor-group-container')
      .first()
      .click({ position: { x: 40, y: 12 } });

  async function pick(shortcut, text) {
    await keyboard.press(shortcut);
    await page.locator('.quick-input-box input').waitFor();
    await keyboard.type(text);
    await page.locator('.quick-input-list .label-name').getByText(text, { exact: true }).first().click();
  }

  const line = (text) =>
    page.locator('.editor-instance .view-line', { hasText: new RegExp(text.replaceAll(' ', '\\s+')) }).first();

  return {
    page,
    folder,
    line,
    url: `${server.url}/?folder=${encodeURIComponent(folder)}`,
    panel: page.frameLocator('iframe.webview').frameLocator('#active-frame'),
    command: (title) => pick('F1', title),
    /** Answers an input box. The one that was last closed is still in the page, and would swallow an early key. */
    async answer(prompt, text = '') {
      await page.locator('.quick-input-message', { hasText: prompt }).waitFor();
      const input = page.locator('.quick-input-box input');
      if (text) await input.fill(text);
      await input.press('Enter');
    },
    async theme(name) {
      await focusEditor();
      await pick('F1', 'Preferences: Color Theme');
      await page.getByPlaceholder('Select Color Theme').fill(name);
      await page.locator('.quick-input-list .monaco-list-row', { hasText: name }).first().click();
    },
    async enter() {
      await page.goto(this.url);
      await page.locator('.explorer-item', { hasText: 'uart.pio' }).first().waitFor();
    },
    async open(name) {
      await focusEditor();
      await pick('Control+P', name);
      await page.locator('.tab.active', { hasText: name }).waitFor();
    },
    async variable(name) {
      const row = page.locator('.debug-variables .expression', {
        has: page.locator('.name', { hasText: new RegExp(`^${name}( =|:)`) }),
      });
      return row.locator('.value').innerText();
    },
    /** Saves a picture in `out/screenshots`. */
    shoot: (name) => page.screenshot({ path: join(root, 'out/screenshots', `${name}.png`) }),
    async stop() {
      await browser.close();
      await server.stop();
      rmSync(profile, { recursive: true, force: true, maxRetries: 5 });
    },
  };
}
