import type { Catalog } from "../../catalog/catalog.ts";
import type { Facts } from "../facts.ts";
import { certainColumn, type Column } from "../scopes/reads.ts";
import { tableOf, type Scopes } from "../scopes/scope.ts";
import { equatedColumns, equates, isSameColumn, linksBetween, storedColumn, type Equated } from "./equated-columns.ts";
import { keysBetween } from "./foreign-keys.ts";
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

/** `f.id = s.feed_id AND f.user_id = s.feed_id` joins by the right key, and then asks for rows whose ids coincide. */
function isFurtherTest(sides: Equated["sides"], links: readonly Equated[]): boolean {
  const isUsed = (column: Column): boolean => sides.some((side) => isSameColumn(side, column));
  const [{ item: a }, { item: b }] = sides;
  return keysBetween([a], [b]).some(
    (key) => key.every((part) => links.some((link) => equates(link, part))) && key.flat().some(isUsed),
  );
}

/** An INSERT that stores one of the columns in the other shows that they hold the same values. */
function isCopied(sides: Equated["sides"], scopes: Scopes): boolean {
  const { query, branches } = scopes.root;
  const target = branches[0]?.targets[0];
  if (query.kind !== "insert" || query.source?.kind !== "select" || !target) return false;
  return query.source.outputs.some(({ expr }, index) => {
    const value = storedColumn(certainColumn(expr, scopes), scopes);
    const filled = sides.find(({ table, name }) => table === tableOf(target) && name === query.columns[index]?.key);
    return !!value && !!filled && sides.some((side) => side !== filled && isSameColumn(side, value));
  });
}

function unrelatedKeys({ sides }: Equated, all: readonly Equated[], catalog: Catalog): UnrelatedKeys | undefined {
  const [left = [], right = []] = sides.map(({ table, name }) => homesOf(table, name, catalog));
  const [[a], [b]] = [left, right];
  if (!a || !b || left.some((home) => right.some((other) => mayShareValues(home, other)))) return undefined;
  const links = linksBetween(sides, all);
  return isFurtherTest(sides, links) ? undefined : { homes: [a, b], isOnlyLink: links.length === 1 };
}

export function wrongJoins(facts: Facts): WrongJoin[] {
  const { catalog } = facts.surroundings.database;
  const [first, second] = facts.blocks;
  if (catalog.isEmpty || (!second && first?.items.length === 1)) return [];
  const all = equatedColumns(facts.scopes);
  return all.flatMap((pair): WrongJoin[] => {
    const unrelated = unrelatedKeys(pair, all, catalog);
    if (unrelated) return isCopied(pair.sides, facts.scopes) ? [] : [{ kind: "unrelated", pair, ...unrelated }];
    const partial = partialKey(pair, all, facts);
    return partial ? [{ kind: "partial", pair, ...partial }] : [];
  });
}
