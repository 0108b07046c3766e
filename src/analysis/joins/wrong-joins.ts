import type { Catalog } from "../../catalog/catalog.ts";
import type { Facts } from "../facts.ts";
import { equatedColumns, linksBetween, type Equated } from "./equated-columns.ts";
import { homesOf, mayShareValues, type Home } from "./key-homes.ts";
import { partialKey, type PartialKey } from "./partial-keys.ts";

interface UnrelatedKeys {
  readonly homes: readonly [Home, Home];
  /** Nothing else equates columns of the two tables. */
  readonly isOnlyLink: boolean;
}

export type WrongJoin = { readonly pair: Equated } & (
  ({ readonly kind: "unrelated" } & UnrelatedKeys) | ({ readonly kind: "partial" } & PartialKey)
);

function unrelatedKeys({ sides }: Equated, all: readonly Equated[], catalog: Catalog): UnrelatedKeys | undefined {
  const [left = [], right = []] = sides.map(({ table, name }) => homesOf(table, name, catalog));
  const [[a], [b]] = [left, right];
  if (!a || !b || left.some((home) => right.some((other) => mayShareValues(home, other)))) return undefined;
  return { homes: [a, b], isOnlyLink: linksBetween(sides, all).length === 1 };
}

export function wrongJoins(facts: Facts): WrongJoin[] {
  const { catalog } = facts.surroundings.database;
  const [first, second] = facts.blocks;
  if (catalog.isEmpty || (!second && first?.items.length === 1)) return [];
  const all = equatedColumns(facts.scopes);
  return all.flatMap((pair): WrongJoin[] => {
    const unrelated = unrelatedKeys(pair, all, catalog);
    if (unrelated) return [{ kind: "unrelated", pair, ...unrelated }];
    const partial = partialKey(pair, all, facts);
    return partial ? [{ kind: "partial", pair, ...partial }] : [];
  });
}
