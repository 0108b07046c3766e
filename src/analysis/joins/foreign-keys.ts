import { foreignKeysOf, primaryKeyOf, referencedBy } from "../../catalog/table.ts";
import type { Column } from "../scopes/reads.ts";
import { labelOf, qualified, tableOf, type Item } from "../scopes/scope.ts";

/** The pairs of columns of each foreign key from one item to the other. */
export function foreignKeys(from: Item, to: Item): [Column, Column][][] {
  const [source, target] = [tableOf(from), tableOf(to)];
  if (!source || to.source.kind !== "table") return [];
  const { name } = to.source.name;
  return foreignKeysOf(source)
    .filter((key) => key.table.name === name)
    .map((key) => {
      const referenced = referencedBy(key, target);
      return key.columns.map((column, index) => [
        { item: from, name: column },
        { item: to, name: referenced[index] ?? column },
      ]);
    });
}

export function keysBetween(items: readonly Item[], others: readonly Item[]): [Column, Column][][] {
  return items.flatMap((item) => others.flatMap((other) => [...foreignKeys(item, other), ...foreignKeys(other, item)]));
}

/** The join predicate that a foreign key between the two sides implies, if there is exactly one. */
export function impliedPredicate(items: readonly Item[], others: readonly Item[]): string | undefined {
  const keys = keysBetween(items, others);
  const [only] = keys;
  if (!only || keys.length > 1) return undefined;
  return only.map((pair) => pair.map(({ item, name }) => qualified(item, name)).join(" = ")).join(" AND ");
}

/** Whether a foreign key leads from either side to the other. */
export function areRelated(items: readonly Item[], others: readonly Item[]): boolean {
  return keysBetween(items, others).length > 0;
}

function squashed(name: string): string {
  return name.toLowerCase().replaceAll("_", "");
}

/** What one row of a table may be called, with no underscores. */
export function singularsOf(name: string): string[] {
  const table = squashed(name.replace(/_dim$/i, ""));
  return [table, table.replace(/s$/, ""), table.replace(/es$/, ""), table.replace(/ies$/, "y")];
}

/** Whether a column is called after a table, as `parent_order_id` is after `orders`. */
export function isNamedAfter(column: string, table: string): boolean {
  const stem = /^(.+?)(id|uuid|guid|key|code|no|sk)$/.exec(squashed(column))?.[1];
  return (
    !!stem &&
    singularsOf(table).some((singular) => stem.endsWith(singular) || (stem.length > 2 && singular.endsWith(stem)))
  );
}

const IDENTIFIER = /.(id|key|code|_no|_sk|number)$/;

/** Whether a column could hold the key of the item's rows, by a foreign key or by its name. */
export function pointsAt({ item, name }: Column, other: Item): boolean {
  return (
    foreignKeys(item, other).some((pairs) => pairs.some(([from]) => from.name === name)) ||
    isNamedAfter(name, labelOf(other))
  );
}

/** Whether two columns point at one third thing. TPC's `l_orderkey` and `o_orderkey` differ by a prefix alone. */
export function areSiblings(a: Column, b: Column): boolean {
  const bare = (name: string): string => name.replace(/^[a-z]{1,2}_(?=.{4})/, "");
  // A warehouse's `ws_bill_customer_sk` is a `c_customer_sk` in one of its roles.
  const isRoleOf = (role: string, key: string): boolean =>
    /_.+_sk$/.test(key) && role.endsWith(key.slice(key.indexOf("_")));
  const targetOf = ({ item, name }: Column): string | undefined => {
    const table = tableOf(item);
    return table && foreignKeysOf(table).find(({ columns }) => columns.includes(name))?.table.name;
  };
  return (
    (bare(a.name) === bare(b.name) && IDENTIFIER.test(bare(a.name))) ||
    isRoleOf(a.name, b.name) ||
    isRoleOf(b.name, a.name) ||
    (targetOf(a) !== undefined && targetOf(a) === targetOf(b))
  );
}

export function isOwnKey({ item, name }: Column): boolean {
  return (primaryKeyOf(tableOf(item)) ?? ["id"]).includes(name);
}

/** Whether a join would compare these two columns. */
export function wouldJoin(a: Column, b: Column): boolean {
  return areSiblings(a, b) || (isOwnKey(b) && pointsAt(a, b.item)) || (isOwnKey(a) && pointsAt(b, a.item));
}
