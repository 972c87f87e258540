import { countUpTo } from '../text/source';

/** A stretch in which a pin changes more often than a view can show. */
export const BUSY = 2;

/** From a cycle on, up to the next segment: 0, 1 or BUSY. */
export type Segment = [cycle: number, level: number];

/** One pin's levels over time. Levels alternate, so only the cycles of the edges are kept. */
export class PinTrace {
  private edges: number[] = [];

  constructor(
    /** The first cycle that is known. It moves on when old edges are dropped. */
    public start: number,
    private firstLevel: number,
    private readonly capacity = Infinity,
  ) {}

  get edgeCount(): number {
    return this.edges.length;
  }

  /** The cycle of an edge, counted from the first, or from the last if negative. */
  edgeAt(index: number): number | undefined {
    return this.edges.at(index);
  }

  toggle(cycle: number): void {
    if (cycle === this.start) this.firstLevel ^= 1;
    else this.edges.push(cycle);
    if (this.edges.length <= this.capacity) return;
    const dropped = this.edges.length >> 1;
    this.start = this.edges[dropped - 1];
    this.firstLevel ^= dropped & 1;
    this.edges = this.edges.slice(dropped);
  }

  levelAt(cycle: number): number {
    return this.firstLevel ^ (countUpTo(this.edges, cycle) & 1);
  }

  /** The level at the start, then each edge. */
  changes(): Segment[] {
    return [this.start, ...this.edges].map((cycle, index) => [cycle, this.firstLevel ^ (index & 1)]);
  }

  /** Edges in the cycles from `from` up to but not including `to`. */
  edgesWithin(from: number, to: number): number {
    return countUpTo(this.edges, to - 1) - countUpTo(this.edges, from - 1);
  }

  /**
   * The levels from `from` up to `to`, for a view of so many columns. It costs by the column, not by the edge, and a
   * column with more than one edge is BUSY, so that no pulse is lost however short.
   */
  segments(from: number, to: number, columns: number): Segment[] {
    const first = Math.max(from, this.start);
    if (first >= to) return [];
    const step = Math.max(Math.ceil((to - from) / columns), 1);
    const segments: Segment[] = [[first, this.levelAt(first)]];
    const add = (cycle: number, level: number): void => {
      if (segments.at(-1)?.[0] === cycle) segments.pop();
      if (segments.at(-1)?.[1] !== level) segments.push([cycle, level]);
    };
    for (let next = countUpTo(this.edges, first); next < this.edges.length && this.edges[next] < to;) {
      const edge = this.edges[next];
      const columnStart = edge - ((edge - from) % step);
      const columnEnd = Math.min(columnStart + step, to);
      const after = countUpTo(this.edges, columnEnd - 1);
      const level = this.firstLevel ^ (after & 1);
      if (after - next === 1) {
        add(edge, level);
      } else {
        add(Math.max(columnStart, first), BUSY);
        if (columnEnd < to) add(columnEnd, level);
      }
      next = after;
    }
    return segments;
  }
}
