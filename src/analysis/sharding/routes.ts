import type { ShardKey } from "../../catalog/sharding.ts";
import { SOME_KEY, type Goal } from "../coverage/coverage.ts";
import type { Binding, Bound } from "../predicates/bindings.ts";
import { shardingOfItem, type Item } from "../scopes/scope.ts";

/** Which of a table's keys the statement binds, and to what. */
export interface Route {
  readonly key: ShardKey;
  readonly bindings: readonly Binding[];
  readonly shards: "one" | "some";
}

export function routeOf(item: Item, bound: Bound): Route | undefined {
  const keys = keysOf(item);
  const routes = keys.flatMap((key): Route[] => {
    const all = key.columns.map((column) => bound.get(item, column));
    const bindings = all.filter((binding) => binding !== undefined);
    if (all.slice(0, key.routesOn).includes(undefined)) return [];
    return [
      {
        key,
        bindings,
        shards:
          bindings.length === all.length && key.group !== undefined && !bindings.some(({ isMany }) => isMany)
            ? "one"
            : "some",
      },
    ];
  });
  const [key] = keys;
  const mixed = key && bound.get(item, SOME_KEY);
  return (
    routes.find(({ shards }) => shards === "one") ??
    routes[0] ??
    (key && mixed && { key, bindings: [mixed], shards: "some" })
  );
}

function keysOf(item: Item): readonly ShardKey[] {
  return shardingOfItem(item)?.keys ?? [];
}

/** To know the shards of each of these items. */
export function routingGoal(items: readonly Item[]): Goal {
  return {
    seesThroughCasts: false,
    concerns: (item) => !!shardingOfItem(item),
    isKey: (item, column) => keysOf(item).some(({ columns }) => columns.includes(column)),
    coverOf: (item, bound) => routeOf(item, bound)?.bindings[0],
    mixesKeys: (item) => !!shardingOfItem(item)?.mixesKeys,
    keyColumns: () => items.flatMap(keysOf).flatMap(({ columns }) => columns),
    takesRange: (item, column, test) =>
      keysOf(item).some(({ columns, routesRange }) => routesRange === test && columns[0] === column),
  };
}
