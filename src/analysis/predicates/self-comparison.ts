import type { ColumnRef, Comparison, Expr } from "../../syntax/ast.ts";
import { partsWhere } from "../../syntax/walk.ts";
import type { Block, Scopes } from "../scopes/scope.ts";

/** Whether an expression compares one column, or one variable, with itself. */
export function isSelfComparison(expr: Expr, { references }: Scopes): boolean {
  if (expr.kind !== "comparison" || expr.left.kind !== "column" || expr.right.kind !== "column") return false;
  const { left, right } = expr;
  const [a, b] = [references.get(left), references.get(right)];
  if (left.name.exact !== right.name.exact || left.name.dynamic || left.name.doubleQuoted !== right.name.doubleQuoted)
    return false;
  if (a?.kind === "value" && b?.kind === "value") return a.name === b.name;
  if (a?.kind !== "column" || b?.kind !== "column") return false;
  const isSpelledAlike = left.qualifier.length === 0 && right.qualifier.length === 0 && left.start !== right.start;
  return (
    isSpelledAlike ||
    (a.items.length === 1 &&
      b.items.length === 1 &&
      a.items[0] === b.items[0] &&
      a.name === left.name.key &&
      a.isShown &&
      b.isShown)
  );
}

/** The variable in `t.id = id`, where the column has taken its name. */
export function namesakeVariable(expr: Expr, { references }: Scopes): ColumnRef | undefined {
  if (expr.kind !== "comparison" || expr.left.kind !== "column" || expr.right.kind !== "column") return undefined;
  if (expr.left.name.exact !== expr.right.name.exact) return undefined;
  const sides = [expr.left, expr.right];
  const hasColumn = sides.some((side) => references.get(side)?.kind === "column");
  return sides.find((side) => hasColumn && side.qualifier.length === 0 && references.get(side)?.kind === "value");
}

/** The comparisons in a block's conditions that pass a test. */
export function comparisonsWhere(block: Block, test: (expr: Expr) => boolean): Comparison[] {
  const upsert = block.node.kind === "insert" ? block.node.upsert?.where : undefined;
  return partsWhere(
    [...block.conditions.map(({ expr }) => expr), ...(upsert ? [upsert] : [])],
    (expr): expr is Comparison => expr.kind === "comparison" && test(expr),
  );
}

export function selfComparisons(block: Block, scopes: Scopes): Comparison[] {
  return comparisonsWhere(block, (expr) => isSelfComparison(expr, scopes));
}
