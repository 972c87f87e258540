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

/** Holds Ctrl+C back until `work` has tidied up. The function that `work` is given throws once it has been pressed. */
export async function untilInterrupted(work: (check: () => void) => Promise<void>): Promise<void> {
  let isInterrupted = false;
  const note = (): void => void (isInterrupted = true);
  process.on('SIGINT', note);
  try {
    await work(() => {
      if (isInterrupted) throw new Error('it was cancelled');
    });
  } finally {
    process.off('SIGINT', note);
    if (isInterrupted) process.kill(process.pid, 'SIGINT');
  }
}
