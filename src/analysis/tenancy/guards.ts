import { isGrouped } from "../../syntax/shape.ts";
import { conjunctsOf } from "../../syntax/walk.ts";
import { filteredBy } from "../predicates/outer-joins.ts";
import { scopeChain, type Block, type Item, type Relation, type Scopes } from "../scopes/scope.ts";

/** The items on the optional side of an outer join. */
function optionalIn(block: Block, scopes: Scopes): Item[] {
  return block.conditions.flatMap((condition) => {
    const { join } = condition;
    if (!join) return [];
    const filtered = filteredBy(condition, block, scopes);
    const isKept = (side: readonly Item[]): boolean => side.some((item) => !filtered.includes(item));
    return [...(isKept(join.left) ? join.right : []), ...(isKept(join.right) ? join.left : [])];
  });
}

function subqueriesNeededBy({ conditions }: Block, scopes: Scopes): (Relation | undefined)[] {
  const tests = conditions.flatMap(({ expr, join }) => (join ? [] : conjunctsOf(expr)));
  return tests
    .flatMap((test) => (test.kind === "in" ? test.list : [test]))
    .map((part) => (part.kind === "exists" || part.kind === "subquery" ? scopes.relations.get(part.query) : undefined));
}

/** The items without a row of which the block's rows count for nothing: its own, and those in and around it. */
export function guardsOf(block: Block, scopes: Scopes): Item[] {
  const blocks = new Set([block, ...scopeChain(block.outer).map((scope) => scope.block)]);
  const guards: Item[] = [];
  for (const each of blocks) {
    const optional = optionalIn(each, scopes);
    const required = each.items.filter((item) => !optional.includes(item));
    guards.push(...required);
    const derived = required.map(({ source }) => (source.kind === "query" ? source.relation : undefined));
    for (const relation of [...derived, ...subqueriesNeededBy(each, scopes)]) {
      const [only, other] = relation?.branches ?? [];
      if (only && !other && !(only.node.kind === "select" && isGrouped(only.node))) blocks.add(only);
    }
  }
  return guards;
}
