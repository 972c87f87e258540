const EVERY_MS = 500;

/** A line on a terminal that says how far a long run has got. */
export function progressOf(total: number): { show(done: number): void; clear(): void } {
  const { stderr } = process;
  let [shownAt, isShown] = [performance.now(), false];
  return {
    show(done) {
      if (!stderr.isTTY || performance.now() - shownAt < EVERY_MS) return;
      [shownAt, isShown] = [performance.now(), true];
      stderr.write(`\r${Math.floor((100 * done) / total)}%, cycle ${done}. Ctrl+C cancels.`);
    },
    clear: () => void (isShown && stderr.write('\r\x1b[K')),
  };
}
