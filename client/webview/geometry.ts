import type { Stretch } from './model';

export const AXIS_HEIGHT = 24;
export const ROW_HEIGHT = 28;
const RIGHT_MARGIN = 10;

/** Between cycles and pixels. */
export class Geometry {
  /** Pixels for each cycle. */
  readonly scale: number;
  readonly right: number;

  constructor(
    readonly view: Stretch,
    readonly left: number,
    readonly width: number,
  ) {
    this.right = Math.max(width - RIGHT_MARGIN, left + 1);
    this.scale = (this.right - left) / (view.to - view.from);
  }

  /** Held just outside the traces, since a canvas draws far-off points badly. */
  x(cycle: number): number {
    return Math.min(Math.max(this.left + (cycle - this.view.from) * this.scale, this.left - 10), this.right + 10);
  }

  cycleAt(x: number): number {
    return this.view.from + (x - this.left) / this.scale;
  }

  holds(cycle: number): boolean {
    return this.view.from <= cycle && cycle <= this.view.to;
  }
}

export const topOf = (row: number): number => AXIS_HEIGHT + row * ROW_HEIGHT;

export const rowAt = (y: number): number => Math.floor((y - AXIS_HEIGHT) / ROW_HEIGHT);
