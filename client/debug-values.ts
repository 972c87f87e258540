// Registers beside the code and under the pointer, at a stop.
import * as vscode from 'vscode';

const CODE = /^(?:(?!;|\/\/|\/\*).)*/;
/** The variables that a word of an instruction bears on. */
const SHOWN: Readonly<Record<string, readonly string[]>> = {
  x: ['x'],
  y: ['y'],
  osr: ['osr'],
  osre: ['osr_count'],
  isr: ['isr'],
  out: ['osr', 'osr_count'],
  in: ['isr', 'isr_count'],
  pull: ['tx_level'],
  push: ['isr', 'rx_level'],
};
const MOST_LINES_BACK = 200;

function namesOn(text: string): string[] {
  const code = /^\s*[.%]/.test(text) ? '' : (CODE.exec(text)?.[0] ?? '');
  return (code.toLowerCase().match(/\w+/g) ?? []).flatMap((word) => (Object.hasOwn(SHOWN, word) ? SHOWN[word] : []));
}

/** Each value is shown once: on the marked line if that uses it, else on the nearest line above that does. */
export const inlineValues: vscode.InlineValuesProvider = {
  async provideInlineValues(document, _viewPort, { stoppedLocation, frameId }) {
    const lines = new Map<string, vscode.Range>();
    const first = Math.max(stoppedLocation.end.line - MOST_LINES_BACK, 0);
    for (let line = stoppedLocation.end.line; line >= first; line--) {
      const { text, range } = document.lineAt(line);
      if (/^\s*\.program\b/i.test(text)) break;
      for (const name of namesOn(text)) if (!lines.has(name)) lines.set(name, range);
    }
    const session = vscode.debug.activeDebugSession;
    return Promise.all(
      [...lines].map(async ([expression, range]) => {
        const { result } = (await session?.customRequest('evaluate', { expression, frameId, context: 'watch' })) as {
          result: string;
        };
        const value = parseInt(result);
        const isBits = (/sr$/.test(expression) && value > 0) || value > 0xffff;
        return new vscode.InlineValueText(
          range,
          `${expression} = ${isBits ? `0x${value.toString(16).padStart(8, '0')}` : value}`,
        );
      }),
    );
  },
};

/** One word, so that `x--` and `!x` give X. */
export const hoverExpressions: vscode.EvaluatableExpressionProvider = {
  provideEvaluatableExpression(document, position) {
    const range = document.getWordRangeAtPosition(position, /[A-Za-z_]\w*/);
    const code = CODE.exec(document.lineAt(position).text)?.[0] ?? '';
    if (!range || range.end.character > code.length) return undefined;
    const word = document.getText(range);
    return new vscode.EvaluatableExpression(range, Object.hasOwn(SHOWN, word) ? SHOWN[word][0] : word);
  },
};
