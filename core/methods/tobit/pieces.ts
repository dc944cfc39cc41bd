/** A regressor's expression as a smooth function of its pieces. */
import { children, type Expression } from '../../data/expression/parse';

/** No column can have this name. */
export const HOLE = '\0';
const SMOOTH = new Set(['+', '-', '*', '/', '^', 'log', 'exp', 'sqrt', 'abs', 'min', 'max', 'if']);

function isSmooth(node: Expression): boolean {
  if (node.kind === 'call') return SMOOTH.has(node.name);
  return (node.kind === 'unary' || node.kind === 'binary') && SMOOTH.has(node.operator);
}

/** The largest parts that are not smooth functions of smaller ones. */
export function piecesOf(node: Expression): Expression[] {
  if (isSmooth(node)) return children(node).flatMap(piecesOf);
  return node.kind === 'number' || node.kind === 'text' ? [] : [node];
}

/** `smoothOnly` leaves the inside of each piece, and the condition of an if(), as it is. */
export function rewrite(
  node: Expression,
  replace: (node: Expression) => Expression | undefined,
  smoothOnly: boolean,
): Expression {
  const replaced = replace(node);
  if (replaced || (smoothOnly && !isSmooth(node))) return replaced ?? node;
  const inner = (child: Expression): Expression => rewrite(child, replace, smoothOnly);
  if (node.kind === 'unary') return { ...node, operand: inner(node.operand) };
  if (node.kind === 'binary') return { ...node, left: inner(node.left), right: inner(node.right) };
  if (node.kind !== 'call') return node;
  return {
    ...node,
    args: node.args.map((arg, k) => (smoothOnly && node.name === 'if' && k === 0 ? arg : inner(arg))),
  };
}
