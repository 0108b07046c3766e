import { mayBeSecured } from "../../catalog/security.ts";
import { foreignKeysOf, uniqueKeysOf } from "../../catalog/table.ts";
import type { Facts } from "../facts.ts";
import { mayHaveAnyCondition, type Column } from "../scopes/reads.ts";
import { shardingOfItem, type Item } from "../scopes/scope.ts";
import {
  equates,
  isSameColumn,
  linksBetween,
  storedColumn,
  type Equated,
  type StoredColumn,
} from "./equated-columns.ts";
import { foreignKeys } from "./foreign-keys.ts";

/** One column of a foreign key, and the column that it refers to. */
type Part = readonly [from: Column, to: Column];

/** A composite foreign key to `target`, of which a statement joins on some parts and leaves the others free. */
export interface PartialKey {
  readonly target: Item;
  readonly missing: readonly Part[];
}

/** How many times the statement's conditions name the column, or a derived table's copy of it. */
function timesTested(column: Column, { scopes }: Facts): number {
  return scopes.root.uses.filter(({ node, clause }) => {
    const reference = clause === "condition" || clause === "having" ? scopes.references.get(node) : undefined;
    if (reference?.kind !== "column") return reference?.kind === "unknown";
    const { items, name = column.name } = reference;
    return items.some((item) => {
      const stored = storedColumn({ item, name }, scopes);
      return !!stored && isSameColumn(stored, column);
    });
  }).length;
}

/** Whether the statement may keep a column of the referenced table to one value. */
function isSettled(column: Column, source: Item, all: readonly Equated[], facts: Facts): boolean {
  const others = all
    .filter((pair) => equates(pair, [column]))
    .map(({ sides: [a, b] }) => (isSameColumn(a, column) ? b : a));
  // The table's other children take the value from it, unless they have it from elsewhere.
  const followers = others.filter(
    (other) =>
      other.item !== source && foreignKeys(other.item, column.item).length > 0 && timesTested(other, facts) <= 1,
  );
  return Math.max(others.length, timesTested(column, facts)) > followers.length;
}

/** The rules on shards and tenants report a join that lacks their key. */
function isLeftToOthers([, to]: Part, facts: Facts): boolean {
  const isShardKey = !!shardingOfItem(to.item)?.keys.some(({ columns }) => columns.includes(to.name));
  return isShardKey || !!facts.tenantFault?.table.keys.includes(to.name);
}

/** Rows that agree in `org_id` alone may be meant as those of one org, where the statement or the schema suggests it. */
function joinsSiblings(from: StoredColumn, missing: readonly Part[], all: readonly Equated[], facts: Facts): boolean {
  const isInOtherKey = foreignKeysOf(from.table).filter(({ columns }) => columns.includes(from.name)).length > 1;
  const isTested = (column: Column): boolean => timesTested(column, facts) > 0;
  return isInOtherKey || missing.some((part) => linksBetween(part, all).length > 1 || part.some(isTested));
}

function missingParts(
  key: readonly Part[],
  [from, to]: Equated["sides"],
  all: readonly Equated[],
  facts: Facts,
): Part[] {
  // Row-level security adds conditions of its own, as unknown text may.
  if (mayBeSecured(to.table) || [from, to].some(({ item }) => mayHaveAnyCondition(item.block))) return [];
  const isKnown = (name: string): boolean =>
    isSettled({ item: to.item, name }, from.item, all, facts) ||
    key.some((part) => part[1].name === name && facts.equalities.mayBeEqual(...part));
  if (uniqueKeysOf(to.table).some((unique) => unique.every(isKnown))) return [];
  const missing = key.filter(([, { name }]) => !isKnown(name));
  const lacksLastPart = missing.at(-1) === key.at(-1);
  if (lacksLastPart && joinsSiblings(from, missing, all, facts)) return [];
  return missing.every((part) => isLeftToOthers(part, facts)) ? [] : missing;
}

/** The key that this equality is a part of. Each is given once, for the first of its equalities. */
export function partialKey(pair: Equated, all: readonly Equated[], facts: Facts): PartialKey | undefined {
  const [a, b] = pair.sides;
  for (const sides of [
    [a, b],
    [b, a],
  ] as const) {
    const [{ item: source }, { item: target }] = sides;
    for (const key of foreignKeys(source, target)) {
      if (key.length < 2 || all.find((each) => key.some((part) => equates(each, part))) !== pair) continue;
      const missing = missingParts(key, sides, all, facts);
      if (missing.length > 0) return { target, missing };
    }
  }
  return undefined;
}
