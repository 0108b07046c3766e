import * as v from "valibot";
import { InputError } from "../source/input-error.ts";
import type { Keyspace, Sharding, ShardKey } from "./sharding.ts";

const ColumnVindexes = v.optional(
  v.array(v.object({ name: v.string(), column: v.optional(v.string()), columns: v.optional(v.array(v.string())) })),
);
const AutoIncrement = v.nullish(v.object({ column: v.string() }));

// vtctldclient prints protobuf's JSON, whose keys may be in either case.
const TableSpec = v.object({
  type: v.optional(v.string()),
  pinned: v.optional(v.string()),
  column_vindexes: ColumnVindexes,
  columnVindexes: ColumnVindexes,
  auto_increment: AutoIncrement,
  autoIncrement: AutoIncrement,
  columns: v.optional(v.array(v.object({ name: v.string() }))),
});

const KeyspaceSpec = v.object({
  sharded: v.optional(v.boolean()),
  vindexes: v.optional(
    v.record(v.string(), v.object({ type: v.string(), params: v.optional(v.record(v.string(), v.unknown())) })),
    {},
  ),
  tables: v.optional(v.record(v.string(), TableSpec), {}),
});

const VSchemaSpec = v.object({ ...KeyspaceSpec.entries, keyspaces: v.optional(v.record(v.string(), KeyspaceSpec)) });

type Spec = v.InferOutput<typeof KeyspaceSpec>;

/** The vindexes that keep values in order, or those with one prefix together. */
const RANGES = new Map<string, ShardKey["routesRange"]>([
  ["binary", "between"],
  ["numeric", "between"],
  ["cfc", "like"],
]);

/** `{}` is an unsharded keyspace's VSchema. Other JSON without any of its keys is some other file. */
function isOtherJson(data: unknown): boolean {
  const keys = Object.keys(data ?? {});
  return Array.isArray(data) || (keys.length > 0 && !keys.some((key) => key in VSchemaSpec.entries));
}

function readTable(name: string, keyspaceName: string, keyspace: Spec, label: string): Sharding | undefined {
  const table = keyspace.tables[name];
  if (!keyspace.sharded || !table || table.type === "reference" || table.type === "sequence" || table.pinned)
    return undefined;
  const keys = (table.column_vindexes ?? table.columnVindexes ?? []).flatMap((use, index): ShardKey[] => {
    const vindex = keyspace.vindexes[use.name];
    if (!vindex) throw new InputError(`${label}: table "${name}" uses the vindex "${use.name}", which is not defined`);
    // A lookup that is still being backfilled sends every read to all shards.
    if (index > 0 && String(vindex.params?.write_only) === "true") return [];
    const isLookup = vindex.type.includes("lookup");
    const all = (use.columns?.length ? use.columns : [use.column ?? ""]).map((column) => column.toLowerCase());
    const columns = isLookup ? all.slice(0, 1) : all;
    const isUnique = !isLookup || vindex.type.includes("unique");
    return [
      {
        columns,
        routesOn: vindex.type === "region_json" ? columns.length : 1,
        group: isUnique ? `${keyspaceName}/${use.name}` : undefined,
        isPrimary: index === 0,
        routesRange: RANGES.get(vindex.type),
      },
    ];
  });
  if (keys.length === 0) throw new InputError(`${label}: table "${name}" is in a sharded keyspace and has no vindex`);
  const generated = (table.auto_increment ?? table.autoIncrement)?.column.toLowerCase();
  return {
    keys,
    mixesKeys: false,
    generated,
    columns: table.columns?.map((column) => column.name.toLowerCase()) ?? [],
  };
}

/** The keyspaces of a VSchema: one, which is given `name`, or several under `keyspaces`. */
export function readVSchema(data: unknown, name: string, label: string): Map<string, Keyspace> {
  const parsed = v.safeParse(VSchemaSpec, data);
  if (!parsed.success)
    throw new InputError(
      `${label}: not a VSchema: ${v.getDotPath(parsed.issues[0]) ?? "the file"}: ${parsed.issues[0].message}`,
    );
  const { keyspaces, ...only } = parsed.output;
  if (isOtherJson(data)) throw new InputError(`${label}: not a VSchema: it has no "sharded", "tables" or "keyspaces"`);
  return new Map(
    Object.entries(keyspaces ?? { [name]: only }).map(([keyspaceName, keyspace]) => [
      keyspaceName.toLowerCase(),
      new Map(
        Object.keys(keyspace.tables).map((table) => [
          table.toLowerCase(),
          readTable(table, keyspaceName, keyspace, label),
        ]),
      ),
    ]),
  );
}
