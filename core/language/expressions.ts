// Ways into the expressions of a syntax tree.
import type { Expression, Statement } from './syntax';

const isExpression = (value: unknown): value is Expression => typeof value === 'object' && !!value && 'depth' in value;

/** A statement's outermost expressions. */
export function expressionsOf(statement: Statement): Expression[] {
  const operands: unknown[] = statement.kind === 'instruction' ? Object.values(statement.operation) : [];
  return [...operands, ...(Object.values(statement) as unknown[])].filter(isExpression);
}

export function childrenOf(expression: Expression): Expression[] {
  if (expression.kind === 'binary') return [expression.left, expression.right];
  return 'operand' in expression ? [expression.operand] : [];
}

/** An expression and all inside it. */
export function nodesOf(expression: Expression, nodes: Expression[] = []): Expression[] {
  nodes.push(expression);
  for (const child of childrenOf(expression)) nodesOf(child, nodes);
  return nodes;
}
