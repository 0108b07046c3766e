import { memo } from "../../source/memo.ts";
import type { Block, Condition, Item, Scopes } from "../scopes/scope.ts";
import { rejectsNullRows } from "./null-rejection.ts";

const known = new WeakMap<Condition, readonly Item[]>();

/** A later condition that throws the null rows of the optional side away makes the join inner. */
function isRequired(side: readonly Item[], condition: Condition, block: Block, scopes: Scopes): boolean {
  const later = block.conditions.slice(block.conditions.indexOf(condition) + 1);
  return later.some(
    (other) =>
      other.join !== condition.join &&
      rejectsNullRows(other.expr, side, scopes) &&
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
