import type { DebugProtocol } from '@vscode/debugprotocol';
import type { Variable } from './variables';

/** Numbers for the lists of variables that a client may open. They hold until the run next moves. */
export class References {
  private readonly lists = new Map<number, { machine: number; read(): Variable[] }>();
  private next = 1;

  add(machine: number, read: () => Variable[]): number {
    this.lists.set(this.next, { machine, read });
    return this.next++;
  }

  clear(): void {
    this.lists.clear();
  }

  /** 0 if it has no children. */
  of(machine: number, { children }: Pick<Variable, 'children'>): number {
    return children?.length ? this.add(machine, () => children) : 0;
  }

  /** What an assignment or a data breakpoint on a variable means. */
  placeOf(reference: number, name: string): { machine: number; place: string } | undefined {
    const list = this.lists.get(reference);
    const variable = list?.read().find((other) => other.name === name);
    const place = variable?.place ?? variable?.expression;
    return list && place ? { machine: list.machine, place } : undefined;
  }

  open(reference: number): DebugProtocol.Variable[] {
    const list = this.lists.get(reference);
    return (list?.read() ?? []).map(({ name, value, expression, place, children }): DebugProtocol.Variable => {
      // Read again when opened, so that an edit shows at once.
      const reread = (): Variable[] => list?.read().find((other) => other.name === name)?.children ?? [];
      return {
        name,
        value,
        // An editor that has an expression for a variable sets it through that.
        evaluateName: place ? undefined : expression,
        variablesReference: list && children?.length ? this.add(list.machine, reread) : 0,
        presentationHint: (place ?? expression) ? undefined : { attributes: ['readOnly'] },
      };
    });
  }
}
