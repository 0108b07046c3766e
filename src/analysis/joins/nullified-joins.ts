import type { Expr } from "../../syntax/ast.ts";
import { isInside } from "../../syntax/span.ts";
import { conjunctsOf } from "../../syntax/walk.ts";
import { rejectsNullRows } from "../predicates/null-rejection.ts";
import type { Block, Condition, Item, JoinedItems, Scopes } from "../scopes/scope.ts";

/** An outer join whose rows with no match in `optional` are all thrown away by `test`. */
export interface NullifiedJoin {
  readonly join: JoinedItems;
  readonly optional: Item;
  readonly test: Expr;
  /** The test is in the ON of a later inner join, and not in the WHERE. */
  readonly isInJoin: boolean;
}

function optionalSides({ node: { type }, left, right }: JoinedItems): (readonly Item[])[] {
  return { left: [right], right: [left], full: [left, right], inner: [], cross: [] }[type];
}

function filtersResultOf(outer: JoinedItems, { join }: Condition): boolean {
  return !join || (join.node.type === "inner" && isInside(outer.node, join.node));
}

export function nullifiedJoins(block: Block, scopes: Scopes): NullifiedJoin[] {
  return block.joins.flatMap((join) =>
    optionalSides(join).flatMap((side) => {
      const [optional] = side;
      for (const condition of block.conditions.filter((each) => filtersResultOf(join, each))) {
        const test = conjunctsOf(condition.expr).find((each) => rejectsNullRows(each, side, scopes));
        if (optional && test) return [{ join, optional, test, isInJoin: !!condition.join }];
      }
      return [];
    }),
  );
}
