// What the tests do in a real workbench.
import { join } from 'node:path';
import { launchWorkbench } from '../../scripts/lib/workbench.mjs';
import { root } from './files';

export async function startWorkbench(options = {}) {
  const workbench = await launchWorkbench(options);
  const { page } = workbench;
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
    ...workbench,
    line,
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
  };
}
