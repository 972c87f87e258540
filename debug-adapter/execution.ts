// One launch of a program, from its first cycle until it is restarted or ended.
import { durationOf } from '../core/bench/bench';
import type { Channel } from './channel';
import { EmulatorTarget } from './emulator/emulator-target';
import { errors } from './errors';
import { threadId } from './frames';
import type { Launch } from './launch';
import { WAVEFORM } from './protocol';
import type { Motion, Stop, Target, Traps, View } from './target';

const REDRAW_MS = 250;
const DEFAULT_COLUMNS = 1600;
const NO_TRAPS: Traps = { check: () => undefined };

/** The reason and the few words that an editor shows for stops that the protocol has no name for. */
const OWN_STOPS: Partial<Record<Stop['reason'], { reason: string; description: string }>> = {
  stuck: { reason: 'stall', description: 'Stalled for good' },
  end: { reason: 'end', description: 'End of the bench' },
};

export class Execution {
  readonly target: Target;
  /** The machine that the user last acted on. */
  focus = 0;
  private phase: 'loaded' | 'running' | 'stopped' | 'over' = 'loaded';
  private drawnAt = 0;

  constructor(
    private readonly launch: Launch,
    private readonly channel: Channel,
    private readonly traps: Traps,
  ) {
    this.target = new EmulatorTarget(launch.bench, {
      warning: (message) => this.say(message, 'stderr'),
      progress: () => performance.now() - this.drawnAt > REDRAW_MS && this.draw(),
    });
  }

  /** The chip, which must be standing still. */
  get stoppedView(): View {
    if (this.phase === 'running') throw errors.running();
    return this.target.view;
  }

  say(text: string, category = 'console'): void {
    this.channel.event('output', { category, output: `${text}\n` });
  }

  start(): void {
    if (this.phase !== 'loaded') return;
    const { options, bench } = this.launch;
    if (options.noDebug) return this.move({ kind: 'until', cycle: durationOf(bench) }, NO_TRAPS);
    const stop = options.stopOnEntry ? { reason: 'entry' as const } : this.traps.check(this.target.view);
    if (stop) return this.stopped(stop);
    this.channel.event('continued', { threadId: threadId(0), allThreadsContinued: true });
    this.move({ kind: 'continue' });
  }

  move(motion: Motion, traps = this.traps): void {
    this.phase = 'running';
    this.target.resume(motion, traps).then(
      (stop) => this.stopped(stop),
      (error: unknown) => this.stopped({ reason: 'pause', message: `The run failed: ${String(error)}` }),
    );
  }

  end(): void {
    this.phase = 'over';
    this.target.pause();
  }

  private draw(): void {
    this.drawnAt = performance.now();
    this.channel.event(WAVEFORM, this.target.waveform({ columns: DEFAULT_COLUMNS }));
  }

  private stopped({ reason, machine = this.focus, message, breakpoints }: Stop): void {
    if (this.phase === 'over') return;
    this.phase = 'stopped';
    this.focus = machine;
    this.draw();
    if (message) this.say(`Cycle ${this.target.view.chip.cycle}: ${message}`);
    if (this.launch.options.noDebug) return this.channel.event('terminated');
    this.channel.event('stopped', {
      reason,
      ...OWN_STOPS[reason],
      text: message,
      threadId: threadId(machine),
      allThreadsStopped: true,
      hitBreakpointIds: breakpoints,
    });
  }
}
