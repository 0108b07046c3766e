import { follows, keyAt, splitAt, words, type Tokens } from "../lexer/token.ts";
import type { SchemaChange, TableChange, TableName } from "./changes.ts";
import { on } from "./create.ts";
import { readColumn, readColumnConstraints, readElement } from "./elements.ts";
import { Reader } from "./reader.ts";

/** Actions that leave a table's columns and keys as they are. */
const HARMLESS = words(`
  owner enable disable force no validate set reset cluster replica attach detach inherit engine auto_increment default
  character charset collate convert comment algorithm lock order partition check nocheck row_format remove rebuild
  truncate reorganize coalesce analyze optimize not of options`);

function add(reader: Reader): TableChange[] {
  if (reader.key === "partition") return [];
  const isColumn = reader.accept("column");
  reader.acceptIfExists();
  const list = reader.token?.inner;
  return list ? splitAt(list, ",").flatMap((element) => readElement(element)) : readElement(reader.rest, isColumn);
}

function drop(reader: Reader): TableChange[] {
  if (reader.accept("primary", "key")) return [{ action: "drop-constraint", name: "primary" }];
  if (reader.key === "partition") return [];
  const isConstraint =
    reader.accept("foreign", "key") ||
    ["constraint", "index", "key", "check"].some((key) => reader.rest.length > 1 && reader.accept(key));
  reader.accept("column");
  reader.acceptIfExists();
  return [{ action: isConstraint ? "drop-constraint" : "drop-column", name: reader.name() }];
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
      : { action: "alter-column", name, to: { name: reader.name() } },
  ];
}

function alterColumn(reader: Reader): TableChange[] {
  if (reader.key === "constraint" || reader.key === "index") return [];
  reader.accept("column");
  const name = reader.name();
  if (reader.accept("set", "not", "null")) return [{ action: "alter-column", name, to: { isNotNull: true } }];
  if (reader.accept("drop", "not", "null")) return [{ action: "alter-column", name, to: { isNotNull: false } }];
  if (reader.accept("drop"))
    return /^(default|identity|expression)$/.test(reader.key)
      ? [{ action: "alter-column", name, to: { hasDefault: false } }]
      : [];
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
function redefine(reader: Reader, renames: boolean): TableChange[] {
  reader.accept("column");
  reader.acceptIfExists();
  const name = reader.name();
  const to = renames ? reader.name() : name;
  return [{ action: "alter-column", name, to: readColumn(to, reader.rest) }, ...readColumnConstraints(to, reader.rest)];
}

function readAction(tokens: Tokens, table: TableName): TableChange[] | undefined {
  const reader = new Reader(tokens);
  if (reader.accept("with")) reader.take();
  if (reader.accept("set", "schema")) return [{ action: "rename", to: { schema: reader.name(), name: table.name } }];
  const verb = reader.take()?.key ?? "";
  if (verb === "add") return add(reader);
  if (verb === "drop") return drop(reader);
  if (verb === "rename") return rename(reader, table);
  if (verb === "alter") return alterColumn(reader);
  if (verb === "modify" || verb === "change") return redefine(reader, verb === "change");
  return HARMLESS.has(verb) && !/^(int|integer|text|varchar|nvarchar)$/.test(reader.key) ? [] : undefined;
}

/** What follows the name in ALTER TABLE. An action that is not understood may have changed any column. */
export function readAlterTable(reader: Reader, table: TableName): SchemaChange[] {
  reader.accept("*");
  return on(
    table,
    splitAt(reader.rest, ",").flatMap((action) => readAction(action, table) ?? [{ action: "forget" }]),
  );
}

/** What follows DROP TABLE, DROP VIEW or DROP INDEX. */
export function readDrop(reader: Reader, isIndex: boolean): SchemaChange[] {
  reader.accept("concurrently");
  reader.acceptIfExists();
  return splitAt(reader.rest, ",").map((part) => {
    const each = new Reader(part);
    const named = each.tableName();
    return isIndex
      ? { table: each.accept("on") ? each.tableName() : undefined, action: "drop-constraint", name: named.name }
      : { table: named, action: "drop" };
  });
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
