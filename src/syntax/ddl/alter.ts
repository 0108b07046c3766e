import { isMysql, type Dialect } from "../dialect.ts";
import { follows, keyAt, splitAt, words, type Tokens } from "../lexer/token.ts";
import { readRowSecurity } from "./access.ts";
import { FORGET, onTable, type SchemaChange, type TableChange, type TableName } from "./changes.ts";
import { readColumn, readColumnConstraints, readElement, spellingOf } from "./elements.ts";
import { Reader } from "./reader.ts";

/** Actions that leave a table's columns and keys as they are. */
const HARMLESS = words(`
  owner enable disable force no validate set reset cluster replica engine auto_increment default
  character charset collate convert comment algorithm lock order partition check nocheck row_format remove rebuild
  truncate reorganize coalesce analyze optimize not of options`);

const CONSTRAINT_KINDS: readonly { readonly keys: string[]; readonly only?: "foreign" | "index" }[] = [
  { keys: ["foreign", "key"], only: "foreign" },
  { keys: ["index"], only: "index" },
  { keys: ["key"], only: "index" },
  { keys: ["constraint"] },
  { keys: ["check"] },
];

function add(reader: Reader, dialect: Dialect | undefined): TableChange[] {
  if (reader.key === "partition") return [];
  const isColumn = reader.accept("column");
  const ifAbsent = reader.acceptIfExists();
  const list = reader.token?.inner;
  const changes = list
    ? splitAt(list, ",").flatMap((element) => readElement(element, dialect))
    : readElement(reader.rest, dialect, isColumn);
  return changes.map((change) => (ifAbsent && change.action === "add-column" ? { ...change, ifAbsent } : change));
}

function drop(reader: Reader, dialect: Dialect | undefined): TableChange[] {
  if (reader.accept("primary", "key")) return [{ action: "drop-constraint", name: "primary" }];
  if (reader.key === "partition") return [];
  const kind = reader.rest.length > 1 ? CONSTRAINT_KINDS.find(({ keys }) => reader.accept(...keys)) : undefined;
  if (!kind) reader.accept("column");
  reader.acceptIfExists();
  const name = reader.name();
  if (kind) return [{ action: "drop-constraint", name, ...(kind.only && { only: kind.only }) }];
  return [{ action: "drop-column", name, shrinksIndexes: isMysql(dialect) }];
}

function rename(reader: Reader, table: TableName): TableChange[] {
  if (reader.accept("to") || reader.accept("as") || !reader.rest.some(({ key }) => key === "to")) {
    const to = reader.tableName();
    return [{ action: "rename", to: { ...to, schema: to.schema ?? table.schema } }];
  }
  const isConstraint =
    keyAt(reader.rest, 1) !== "to" && ["constraint", "index", "key"].some((key) => reader.accept(key));
  reader.accept("column");
  const name = reader.name();
  reader.accept("to");
  return [
    isConstraint
      ? { action: "rename-constraint", name, to: reader.name() }
      : { action: "alter-column", name, to: { ...spellingOf(reader.token), name: reader.name() } },
  ];
}

function alterColumn(reader: Reader, dialect: Dialect | undefined): TableChange[] {
  if (reader.key === "constraint" || reader.key === "index") return [];
  reader.accept("column");
  const name = reader.name();
  if (reader.accept("set", "not", "null")) return [{ action: "alter-column", name, to: { isNotNull: true } }];
  if (reader.accept("drop", "not", "null")) return [{ action: "alter-column", name, to: { isNotNull: false } }];
  if (reader.accept("drop"))
    return /^(default|identity|expression)$/.test(reader.key)
      ? [{ action: "alter-column", name, to: { hasDefault: false } }]
      : [];
  if (dialect === "transactsql" && reader.key !== "add") {
    const { type, isUuid, isNotNull = false } = readColumn(name, reader.rest);
    return [{ action: "alter-column", name, to: { type, isUuid, isNotNull } }];
  }
  const changesType = reader.accept("type") || reader.accept("set", "data", "type");
  const { type, hasDefault, isUuid } = readColumn(
    name,
    reader.accept("set") || reader.accept("add") ? reader.rest : reader.rest.slice(0, 1),
  );
  return [
    {
      action: "alter-column",
      name,
      to: changesType ? { type, isUuid } : { ...(hasDefault && { hasDefault }), ...(isUuid && { isUuid }) },
    },
  ];
}

/** MySQL's MODIFY and CHANGE, which define the column anew. */
function redefine(reader: Reader, renames: boolean, dialect: Dialect | undefined): TableChange[] {
  reader.accept("column");
  reader.acceptIfExists();
  const name = reader.name();
  const spelling = renames && spellingOf(reader.token);
  const to = renames ? reader.name() : name;
  return [
    { action: "alter-column", name, to: { ...readColumn(to, reader.rest), ...spelling } },
    ...readColumnConstraints(to, reader.rest, dialect),
  ];
}

function readAction(tokens: Tokens, table: TableName, dialect: Dialect | undefined): TableChange[] | undefined {
  const reader = new Reader(tokens);
  if (reader.accept("with")) reader.take();
  if (reader.accept("set", "schema")) return [{ action: "rename", to: { schema: reader.name(), name: table.name } }];
  const verb = reader.take()?.key ?? "";
  if (verb === "add") return add(reader, dialect);
  if (verb === "drop") return drop(reader, dialect);
  if (verb === "rename") return rename(reader, table);
  if (verb === "alter") return alterColumn(reader, dialect);
  if (verb === "modify" || verb === "change") return redefine(reader, verb === "change", dialect);
  return HARMLESS.has(verb) && !/^(int|integer|text|varchar|nvarchar)$/.test(reader.key) ? [] : undefined;
}

/** An action that makes one table the child of another, or ends that. */
function readKinship(tokens: Tokens, table: TableName): SchemaChange[] | undefined {
  const reader = new Reader(tokens);
  if (reader.accept("attach", "partition"))
    return [{ table: reader.tableName(), action: "copy", from: table, keys: true, isChild: true }];
  if (reader.accept("detach", "partition")) return [{ table: reader.tableName(), action: "detach", from: table }];
  if (reader.accept("inherit"))
    return [{ table, action: "copy", from: reader.tableName(), keys: false, isChild: true }];
  return reader.accept("no", "inherit") ? [{ table, action: "detach", from: reader.tableName() }] : undefined;
}

/** What follows the name in ALTER TABLE. An action that is not understood may have changed any column. */
export function readAlterTable(reader: Reader, table: TableName, dialect: Dialect | undefined): SchemaChange[] {
  reader.accept("*");
  return splitAt(reader.rest, ",").flatMap(
    (action) =>
      readKinship(action, table) ??
      onTable(table, readRowSecurity(action) ?? readAction(action, table, dialect) ?? [FORGET]),
  );
}

/** What follows DROP TABLE, DROP VIEW or DROP INDEX. */
export function readDrop(reader: Reader, isIndex: boolean): SchemaChange[] {
  reader.accept("concurrently");
  reader.acceptIfExists();
  return splitAt(reader.rest, ",").map((part) => {
    const each = new Reader(part);
    const named = each.tableName();
    if (!isIndex) return { table: named, action: "drop" };
    const table = each.accept("on") ? each.tableName() : undefined;
    const place = !table && named.schema !== undefined && { inSchema: named.schema };
    return { table, ...place, action: "drop-constraint", name: named.name, only: "index" };
  });
}

/** What follows DROP SCHEMA. Without CASCADE, the schema has no tables. */
export function readDropSchema(reader: Reader): SchemaChange[] {
  reader.acceptIfExists();
  if (reader.rest.at(-1)?.key !== "cascade") return [];
  return splitAt(reader.rest, ",").map((name) => ({
    table: undefined,
    inSchema: new Reader(name).name(),
    action: "drop",
  }));
}

/** What follows ALTER SCHEMA. */
export function readAlterSchema(reader: Reader): SchemaChange[] {
  const inSchema = reader.name();
  return reader.accept("rename", "to") ? [{ table: undefined, inSchema, action: "move", to: reader.name() }] : [];
}

/** What follows ALTER INDEX. */
export function readAlterIndex(reader: Reader): SchemaChange[] {
  reader.acceptIfExists();
  const { name } = reader.tableName();
  return reader.accept("rename", "to")
    ? [{ table: undefined, action: "rename-constraint", name, to: reader.name() }]
    : [];
}

/** What follows MySQL's RENAME TABLE. */
export function readRenames(reader: Reader): SchemaChange[] {
  return splitAt(reader.rest, ",").flatMap((part): SchemaChange[] => {
    const each = new Reader(part);
    const table = each.tableName();
    return follows(part, each.index++, "to") ? [{ table, action: "rename", to: each.tableName() }] : [];
  });
}
