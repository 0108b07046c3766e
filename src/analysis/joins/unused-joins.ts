import type { RowCounts } from "../predicates/row-count.ts";
import type { Block, Item, Scopes } from "../scopes/scope.ts";
import { aggregatesOf, hasKnownKeys } from "./fan-out.ts";

/** The right sides of LEFT JOINs that nothing reads, outside the join itself. */
export function unusedJoins(block: Block, scopes: Scopes, rows: RowCounts): Item[] {
  if (block.node.kind !== "select") return [];
  const candidates = block.joins.filter(({ node, right }) => node.type === "left" && right.length === 1);
  if (candidates.length === 0) return [];
  const uses = scopes.relations.get(block.node)?.uses ?? [];
  const countsRows = aggregatesOf(block).some(({ distinct }) => !distinct);
  return candidates.flatMap(({ node, right }) =>
    right.filter((item) => {
      const isRead = uses.some((use) => {
        const reference = scopes.references.get(use.node);
        const isInJoin = use.node.start >= item.node.start && use.node.end <= node.end;
        return (
          !isInJoin &&
          (reference?.kind === "unknown" || (reference?.kind === "column" && reference.items.includes(item)))
        );
      });
      // An aggregate reads the number of rows, which a join that may match several changes.
      return (
        !isRead && (!countsRows || (hasKnownKeys(item) && rows.pins(block, (other) => other !== item).isPinned(item)))
      );
    }),
  );
}
