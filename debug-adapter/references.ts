import type { DebugProtocol } from '@vscode/debugprotocol';
import type { Variable } from './variables';

/** Numbers for the lists of variables that a client may open. They hold until the chip next changes. */
export class References {
  private readonly lists = new Map<number, () => Variable[]>();
  private next = 1;

  add(list: () => Variable[]): number {
    this.lists.set(this.next, list);
    return this.next++;
  }

  clear(): void {
    this.lists.clear();
  }

  present({ name, value, expression, children }: Variable): DebugProtocol.Variable {
    const variablesReference = children?.length ? this.add(() => children) : 0;
    return { name, value, evaluateName: expression, variablesReference };
  }

  open(reference: number): DebugProtocol.Variable[] {
    return (this.lists.get(reference)?.() ?? []).map((variable) => this.present(variable));
  }
}
