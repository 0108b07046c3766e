import { keyAt, splitAt, words, type Token, type Tokens } from "../lexer/token.ts";
import type { SchemaChange, TableName } from "./changes.ts";

const CONSTANTS = words("null true false");
const YES = words("true t yes on 1");
const DISTRIBUTE = ["table_name", "distribution_column", "distribution_type", "colocate_with", "shard_count"];

/** The procedures that change a schema, with their parameters in order. All but the last are Citus's. */
const PARAMETERS: ReadonlyMap<string, readonly string[]> = new Map(
  Object.entries({
    create_distributed_table: DISTRIBUTE,
    create_distributed_table_concurrently: DISTRIBUTE,
    alter_distributed_table: [
      "table_name",
      "distribution_column",
      "shard_count",
      "colocate_with",
      "cascade_to_colocated",
    ],
    update_distributed_table_colocation: ["table_name", "colocate_with"],
    create_reference_table: ["table_name"],
    undistribute_table: ["table_name", "cascade_via_foreign_keys"],
    sp_rename: ["objname", "newname", "objtype"],
  }),
);

function partsOf(name: string): string[] {
  return name.replace(/["[\]]/g, "").split(".");
}

function tableName(parts: readonly string[]): TableName {
  return { schema: parts.at(-2), name: parts.at(-1) ?? "" };
}

function readArguments(tokens: Tokens, parameters: readonly string[]): Map<string, string> {
  const entries = splitAt(tokens, ",").flatMap((argument, position): [string, string][] => {
    const isNamed = /^(=>|:=|=)$/.test(keyAt(argument, 1));
    const value = argument[isNamed ? 2 : 0];
    const name = isNamed ? argument[0]?.text.replace("@", "").toLowerCase() : parameters[position];
    return name &&
      (value?.kind === "string" || value?.kind === "number" || (value?.kind === "word" && CONSTANTS.has(value.key)))
      ? [[name, value.text.toLowerCase()]]
      : [];
  });
  return new Map(entries);
}

function readCall(name: Token, rest: Tokens): SchemaChange[] {
  const parameters = PARAMETERS.get(name.key);
  if (!parameters) return [];
  const args = readArguments(rest[0]?.inner ?? rest, parameters);
  const parts = partsOf(args.get(parameters[0] ?? "") ?? "");
  const table = tableName(parts);
  if (!table.name) return [];
  if (name.key === "sp_rename") {
    const to = args.get("newname") ?? "";
    const isColumn = args.get("objtype") === "column";
    return [
      isColumn
        ? { table: tableName(parts.slice(0, -1)), action: "alter-column", name: table.name, to: { name: to } }
        : { table, action: "rename", to: { ...table, name: to } },
    ];
  }
  const given = (parameter: string): string | undefined =>
    args.get(parameter) === "null" ? undefined : args.get(parameter);
  // Without a distribution column a table has one shard, and a reference table is on every node.
  if (
    !parameters.includes("colocate_with") ||
    (parameters === DISTRIBUTE && args.get("distribution_column") === "null")
  )
    return [{ table, action: "undistribute", cascades: YES.has(given("cascade_via_foreign_keys") ?? "") }];
  const colocateWith = given("colocate_with");
  return [
    {
      table,
      action: "distribute",
      column: given("distribution_column"),
      colocateWith: colocateWith && partsOf(colocateWith).at(-1),
      shardCount: given("shard_count"),
      cascades: YES.has(given("cascade_to_colocated") ?? ""),
    },
  ];
}

/** The schema changes made by calls such as `SELECT create_distributed_table('orders', 'tenant_id')`. */
export function readProcedureCalls(tokens: Tokens): SchemaChange[] {
  return tokens
    .filter(({ key }) => PARAMETERS.has(key))
    .flatMap((name) => readCall(name, tokens.slice(tokens.indexOf(name) + 1)));
}
