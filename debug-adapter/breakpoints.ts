import type { DebugProtocol } from '@vscode/debugprotocol';
import type { Bench } from '../core/bench/bench';
import { isStarting } from '../core/emulator/machine';
import { NO_WORD } from '../core/emulator/state';
import { pathKey } from '../host/files';
import { type Site, siteAt } from './source-map';
import type { Stop, Traps, View } from './target';

interface Breakpoint {
  id: number;
  path: string;
  /** As it was asked for, counted from 1. */
  line: number;
  site?: Site;
}

/** A breakpoint stops a machine before the cycle in which its instruction starts, so a stall does not hit it again. */
export class Breakpoints implements Traps {
  private all: Breakpoint[] = [];
  private bench: Bench | undefined;
  private nextId = 1;

  /** Replaces the breakpoints of one file. */
  set(path: string, lines: readonly number[]): DebugProtocol.Breakpoint[] {
    const added = lines.map((line) => ({ id: this.nextId++, path, line }));
    this.all = [...this.all.filter((other) => pathKey(other.path) !== pathKey(path)), ...added];
    return added.map((breakpoint) => this.place(breakpoint));
  }

  /** Places every breakpoint in a newly loaded bench. */
  bind(bench: Bench): DebugProtocol.Breakpoint[] {
    this.bench = bench;
    return this.all.map((breakpoint) => this.place(breakpoint));
  }

  check({ slots }: View): Stop | undefined {
    if (this.all.length === 0) return undefined;
    let stop: Stop | undefined;
    for (let index = 0; index < slots.length; index++) {
      const { machine } = slots[index];
      if (!isStarting(machine) || machine.injected !== NO_WORD || machine.forced !== NO_WORD) continue;
      for (const { id, site } of this.all) {
        if (site?.addresses.get(index) !== machine.pc) continue;
        stop ??= { reason: 'breakpoint', machine: index, breakpoints: [] };
        if (!stop.breakpoints?.includes(id)) stop.breakpoints?.push(id);
      }
    }
    return stop;
  }

  private place(breakpoint: Breakpoint): DebugProtocol.Breakpoint {
    const { id, path, line } = breakpoint;
    if (!this.bench) return { id, line, verified: false, reason: 'pending' };
    const site = (breakpoint.site = siteAt(this.bench, path, line));
    if (site) return { id, line: site.line, verified: true };
    return { id, line, verified: false, reason: 'failed', message: 'No instruction of a running program is here.' };
  }
}
