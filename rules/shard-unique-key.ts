import { shardingIn } from "../src/analysis/database.ts";
import type { Sharding } from "../src/catalog/sharding.ts";
import { columnOf, indexesOf, type Table } from "../src/catalog/table.ts";
import type { Index } from "../src/syntax/ddl/changes.ts";
import { defineRule } from "./rule.ts";

function holdsAcrossShards({ columns }: Index, table: Table, { keys, generated }: Sharding): boolean {
  const hasKey = keys.some((key) => key.group !== undefined && key.columns.every((column) => columns.includes(column)));
  return hasKey || columns.some((column) => column === generated || (columnOf(table, column)?.isUuid ?? true));
}

export default defineRule({
  id: "shard-unique-key",
  summary: "A sharded table's primary or unique key lacks the shard key.",
  level: "warn",
  on: "definition",
  needs: "sharding",
  check(definition, report) {
    const { changes, database } = definition;
    for (const change of changes) {
      const table = change.table && database.catalog.find(change.table);
      const sharding = table && shardingIn(database, table);
      if (!table || !sharding) continue;
      const added =
        change.action === "add-constraint" && change.constraint.kind !== "foreign" ? [change.constraint] : [];
      for (const key of change.action === "distribute" ? indexesOf(table) : added) {
        if (key.kind === "index" || key.columns.length === 0 || holdsAcrossShards(key, table, sharding)) continue;
        const shardKey = sharding.keys[0]?.columns ?? [];
        report((added.length > 0 && key.span) || definition, {
          message: `the ${key.kind} key (${key.columns.join(", ")}) of ${table.name} lacks ${shardKey.join(" and ")}, so two shards can hold the same value`,
          help: `make it (${[...new Set([...shardKey, ...key.columns])].join(", ")}), or use a UUID`,
        });
      }
    }
  },
});
