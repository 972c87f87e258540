import type { DebugProtocol } from '@vscode/debugprotocol';
import type { Channel } from './channel';

/** Work that is over sooner is not worth a notice. */
const QUIET_MS = 2000;
const EVERY_MS = 250;

let count = 0;

/** Tells the client how far some long work has got, and lets it be cancelled. */
export class Progress {
  private dueAt = performance.now() + QUIET_MS;
  private readonly progressId = String(++count);
  private isShown = false;

  constructor(
    private readonly channel: Channel,
    private readonly title: string,
    cancel: () => void,
  ) {
    channel.cancellers.set(this.progressId, cancel);
  }

  /** `share` is from 0 to 1, if the end is known. */
  update(message: string, share?: number): void {
    const { channel, progressId, title } = this;
    if (!channel.showsProgress || performance.now() < this.dueAt) return;
    const percentage = share === undefined ? undefined : Math.floor(100 * share);
    const body: DebugProtocol.ProgressUpdateEvent['body'] = { progressId, message, percentage };
    if (this.isShown) channel.event('progressUpdate', body);
    else channel.event('progressStart', { ...body, title, cancellable: true });
    [this.isShown, this.dueAt] = [true, performance.now() + EVERY_MS];
  }

  end(): void {
    const { channel, progressId } = this;
    channel.cancellers.delete(progressId);
    if (this.isShown) channel.event('progressEnd', { progressId });
  }
}
