import { memo } from "../../source/memo.ts";
import type { Expr } from "../../syntax/ast.ts";
import { conjunctsOf, operandsOf } from "../../syntax/walk.ts";
import { columnIn } from "../scopes/reads.ts";
import type { Block, Condition, Item, Scopes } from "../scopes/scope.ts";

const known = new WeakMap<Condition, readonly Item[]>();

function comparesColumnOf(test: Expr, side: readonly Item[], scopes: Scopes): boolean {
  if (test.kind !== "comparison" && test.kind !== "in") return false;
  if (test.kind === "comparison" && test.isNullSafe) return false;
  return operandsOf(test).some((operand) => columnIn(operand, scopes)?.items.every((item) => side.includes(item)));
}

/** A later condition that compares a column of the optional side throws its null rows away, which makes the join inner. */
function isRequired(side: readonly Item[], condition: Condition, block: Block, scopes: Scopes): boolean {
  const later = block.conditions.slice(block.conditions.indexOf(condition) + 1);
  return later.some(
    (other) =>
      other.join !== condition.join &&
      conjunctsOf(other.expr).some((test) => comparesColumnOf(test, side, scopes)) &&
      side.every((item) => filteredBy(other, block, scopes).includes(item)),
  );
}

/** The items whose rows a condition filters. An outer join's ON filters only its optional side. */
export function filteredBy(condition: Condition, block: Block, scopes: Scopes): readonly Item[] {
  const { join } = condition;
  if (!join) return block.items;
  const { type } = join.node;
  if (type === "inner" || type === "cross") return [...join.left, ...join.right];
  return memo(known, condition, () => {
    const keepsLeft = type !== "right" && !isRequired(join.right, condition, block, scopes);
    const keepsRight = type !== "left" && !isRequired(join.left, condition, block, scopes);
    return [...(keepsLeft ? [] : join.left), ...(keepsRight ? [] : join.right)];
  });
}
