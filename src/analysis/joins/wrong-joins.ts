import { mayBeSecured } from "../../catalog/security.ts";
import { foreignKeysOf, uniqueKeysOf } from "../../catalog/table.ts";
import type { Facts } from "../facts.ts";
import { mayHaveAnyCondition, type Column } from "../scopes/reads.ts";
import { shardingOfItem, type Item } from "../scopes/scope.ts";
import { equatedColumns, storedColumn, type Equated, type StoredColumn } from "./equated-columns.ts";
import { foreignKeys, referencedBy } from "./foreign-keys.ts";
import { homesOf, mayShareValues, type Home } from "./key-homes.ts";

type Pair = readonly [from: Column, to: Column];

export type WrongJoin =
  /** `isOnlyLink` if nothing else equates columns of the two tables. */
  | {
      readonly kind: "unrelated";
      readonly pair: Equated;
      readonly homes: readonly [Home, Home];
      readonly isOnlyLink: boolean;
    }
  | { readonly kind: "partial"; readonly pair: Equated; readonly target: Item; readonly missing: readonly Pair[] };

function isSame(a: Column, b: Column): boolean {
  return a.item === b.item && a.name === b.name;
}

function equates({ sides }: Equated, pair: Pair): boolean {
  return pair.every((column) => sides.some((side) => isSame(side, column)));
}

function linksBetween([a, b]: Pair, all: readonly Equated[]): Equated[] {
  return all.filter(({ sides }) => sides.every(({ item }) => item === a.item || item === b.item));
}

function unrelatedKeys(pair: Equated, all: readonly Equated[], facts: Facts): WrongJoin | undefined {
  const { catalog } = facts.surroundings.database;
  const [left = [], right = []] = pair.sides.map(({ table, name }) => homesOf(table, name, catalog));
  const [[a], [b]] = [left, right];
  if (!a || !b || left.some((home) => right.some((other) => mayShareValues(home, other)))) return undefined;
  return { kind: "unrelated", pair, homes: [a, b], isOnlyLink: linksBetween(pair.sides, all).length === 1 };
}

/** How many times the statement's conditions name the column, or a derived table's copy of it. */
function timesTested(column: Column, { scopes }: Facts): number {
  return scopes.root.uses.filter(({ node, clause }) => {
    const reference = clause === "condition" || clause === "having" ? scopes.references.get(node) : undefined;
    if (reference?.kind !== "column") return reference?.kind === "unknown";
    const { items, name = column.name } = reference;
    return items.some((item) => {
      const stored = storedColumn({ item, name }, scopes);
      return !!stored && isSame(stored, column);
    });
  }).length;
}

/** Whether the statement may keep the referenced column to one value in some other way. */
function isSettled([from, to]: Pair, all: readonly Equated[], facts: Facts): boolean {
  const others = all.flatMap(({ sides: [a, b] }) => (isSame(a, to) ? [b] : isSame(b, to) ? [a] : []));
  // The target's other children take the value from it, unless they have it from elsewhere.
  const followers = others.filter(
    (other) =>
      other.item !== from.item && foreignKeys(other.item, to.item).length > 0 && timesTested(other, facts) <= 1,
  );
  return (
    others.length > followers.length ||
    timesTested(to, facts) > followers.length ||
    facts.equalities.mayBeEqual(from, to)
  );
}

/** The rules on shards and tenants report a join that lacks their key, and row-level security supplies it. */
function isLeftToOthers([, to]: Pair, facts: Facts): boolean {
  const isShardKey = !!shardingOfItem(to.item)?.keys.some(({ columns }) => columns.includes(to.name));
  return isShardKey || !!facts.tenantFault?.table.keys.includes(to.name);
}

/** Rows that agree in `org_id` alone may be meant as those of one org, where the statement or the schema suggests it. */
function joinsSiblings(from: StoredColumn, missing: readonly Pair[], all: readonly Equated[], facts: Facts): boolean {
  const isInOtherKey = foreignKeysOf(from.table).filter(({ columns }) => columns.includes(from.name)).length > 1;
  const isTested = (column: Column): boolean => timesTested(column, facts) > 0;
  return isInOtherKey || missing.some((pair) => linksBetween(pair, all).length > 1 || pair.some(isTested));
}

function partialKey(
  pair: Equated,
  [from, to]: Equated["sides"],
  all: readonly Equated[],
  facts: Facts,
): WrongJoin | undefined {
  const composite = foreignKeysOf(from.table).filter(
    ({ columns, table }) => columns.length > 1 && table.name === to.table.name,
  );
  for (const key of composite) {
    const referenced = referencedBy(key, to.table);
    const pairs = key.columns.map((name, index): Pair => [
      { item: from.item, name },
      { item: to.item, name: referenced[index] ?? name },
    ]);
    // A key is reported once, at the first equality that is a part of it.
    if (all.find((each) => pairs.some((part) => equates(each, part))) !== pair) continue;
    if (mayBeSecured(to.table) || [from, to].some(({ item }) => mayHaveAnyCondition(item.block))) continue;
    const isFree = (part: Pair): boolean => !isSettled(part, all, facts);
    const missing = pairs.filter(isFree);
    const isKnown = (name: string): boolean =>
      !isFree([from, { item: to.item, name }]) ||
      pairs.some((part) => part[1].name === name && !missing.includes(part));
    if (missing.length === 0 || uniqueKeysOf(to.table).some((unique) => unique.every(isKnown))) continue;
    const lacksLastPart = missing.at(-1) === pairs.at(-1);
    if (lacksLastPart && joinsSiblings(from, missing, all, facts)) continue;
    if (!missing.every((part) => isLeftToOthers(part, facts)))
      return { kind: "partial", pair, target: to.item, missing };
  }
  return undefined;
}

export function wrongJoins(facts: Facts): WrongJoin[] {
  if (facts.blocks.length === 1 && (facts.blocks[0]?.items.length ?? 0) < 2) return [];
  const all = equatedColumns(facts.scopes);
  return all.flatMap((pair) => {
    const [a, b] = pair.sides;
    return (
      unrelatedKeys(pair, all, facts) ??
      partialKey(pair, [a, b], all, facts) ??
      partialKey(pair, [b, a], all, facts) ??
      []
    );
  });
}
