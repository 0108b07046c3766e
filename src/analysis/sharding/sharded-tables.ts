import type { Sharding, ShardKey } from "../../catalog/sharding.ts";
import { Coverage } from "../coverage/coverage.ts";
import { defaultedKey, insertedValues, insertListsOf, isInserted } from "../coverage/inserts.ts";
import { shortfallOf, type Shortfall } from "../coverage/shortfall.ts";
import type { Bound } from "../predicates/bindings.ts";
import { isTable, type Scopes, type TableItem } from "../scopes/scope.ts";
import { routeOf, routingGoal, type Route } from "./routes.ts";

type Outcome =
  | { readonly route: Route; readonly shortfall?: undefined }
  | { readonly route?: undefined; readonly shortfall: Shortfall };

export type ShardedTable = { readonly item: TableItem; readonly sharding: Sharding } & Outcome;

function insertRoute(item: TableItem, key: ShardKey, scopes: Scopes): Route {
  const { node } = item.block;
  const source = node.kind === "insert" ? node.source : undefined;
  const bindings = key.columns.map((column) => {
    const values = insertedValues(item, column, scopes);
    return {
      values,
      isMany:
        source?.kind === "values"
          ? source.rows.length > 1
          : values.some(({ kind }) => kind !== "param" && kind !== "literal"),
    };
  });
  return { key, bindings, shards: bindings.some(({ isMany }) => isMany) ? "some" : "one" };
}

function outcomeOf(item: TableItem, { keys }: Sharding, bound: Bound, scopes: Scopes): Outcome {
  const lists = insertListsOf(item);
  const inserted = lists.map((named) =>
    keys.find(({ columns, isPrimary }) => isPrimary && columns.every((column) => isInserted(item, named, column))),
  );
  if (inserted.includes(undefined)) {
    const isLeftOut = (column: string): boolean => !lists.every((named) => named.some(({ key }) => key === column));
    return { shortfall: { cause: "not-inserted", columns: keys[0]?.columns.filter(isLeftOut) ?? [] } };
  }
  const [key] = inserted;
  const shortfall = key && defaultedKey(item, key.columns, scopes);
  if (shortfall) return { shortfall };
  const route = item.block.node.kind === "insert" && key ? insertRoute(item, key, scopes) : routeOf(item, bound);
  if (route) return { route };
  const unbound = keys.map(({ columns, routesOn }) =>
    columns.slice(0, routesOn).filter((column) => !bound.get(item, column)),
  );
  return { shortfall: shortfallOf(item, unbound, bound, scopes) };
}

/** Each use of a sharded table, with the shards that it goes to or why it goes to all. */
export function shardedTables(scopes: Scopes, isView: boolean): ShardedTable[] {
  const items = scopes.root.blocks.flatMap((block) =>
    block.items.filter(isTable).filter(({ source }) => source.sharding),
  );
  if (items.length === 0) return [];
  const { bound } = new Coverage(scopes, routingGoal(items), isView);
  return items.flatMap((item) => {
    const { sharding } = item.source;
    return sharding ? { item, sharding, ...outcomeOf(item, sharding, bound, scopes) } : [];
  });
}
