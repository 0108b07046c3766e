import { isRaw, type Raw } from "./tree.ts";

export type Operation =
  | { readonly kind: "operand"; readonly node: unknown }
  | { readonly kind: "not"; readonly operand: Operation }
  | { readonly kind: "binary"; readonly operator: string; readonly left: Operation; readonly right: Operation };

type Piece = { readonly operator: string } | { readonly node: unknown };

const NOT = 3;
const COMPARISON = 4;
const LEVELS: Readonly<Record<string, number>> = {
  OR: 1,
  XOR: 1,
  AND: 2,
  "||": 5,
  "+": 5,
  "-": 5,
  "*": 6,
  "/": 6,
  "%": 6,
  DIV: 6,
  MOD: 6,
};

function flatten(node: unknown, pieces: Piece[], isRoot = false): void {
  const isOpen = isRaw(node) && (isRoot || !node.parentheses);
  const operator = isRaw(node) && typeof node.operator === "string" ? node.operator.toUpperCase() : "";
  if (isOpen && node.type === "binary_expr") {
    flatten(node.left, pieces);
    pieces.push({ operator });
    flatten(node.right, pieces);
  } else if (isOpen && node.type === "unary_expr" && operator === "NOT") {
    pieces.push({ operator });
    flatten(node.expr, pieces);
  } else {
    pieces.push({ node });
  }
}

/**
 * node-sql-parser gives AND and OR one precedence, so `a OR b AND c` comes back as `(a OR b) AND c`. This puts the
 * operators that share a pair of brackets back in a row, and groups them again by SQL's precedence.
 */
export function regroup(root: Raw): Operation {
  const pieces: Piece[] = [];
  flatten(root, pieces, true);
  let position = 0;
  const climb = (floor: number): Operation => {
    const first = pieces[position++] ?? { node: undefined };
    let left: Operation =
      "node" in first ? { kind: "operand", node: first.node } : { kind: "not", operand: climb(NOT) };
    for (let piece; (piece = pieces[position]) && "operator" in piece;) {
      const level = LEVELS[piece.operator] ?? COMPARISON;
      if (level < floor) break;
      position++;
      left = { kind: "binary", operator: piece.operator, left, right: climb(level + 1) };
    }
    return left;
  };
  return climb(0);
}
