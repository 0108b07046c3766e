import type { Query } from "../ast.ts";
import type { Dialect } from "../dialect.ts";
import { startsQuery } from "../lexer/keywords.ts";
import { keyAt, splitAt, type Token } from "../lexer/token.ts";
import { hasOneRowByShape, outputName, outputsOf } from "../shape.ts";
import { Unreadable } from "../unreadable.ts";
import type { SchemaChange, TableChange, TableName } from "./changes.ts";
import { readElement } from "./elements.ts";
import { Reader } from "./reader.ts";

export function on(table: TableName | undefined, changes: readonly TableChange[]): SchemaChange[] {
  return changes.map((change) => ({ ...change, table }));
}

function readElements(group: Token, dialect: Dialect | undefined): TableChange[] {
  // BigQuery's STRUCT<a INT64, b STRING> has commas of its own.
  let angles = 0;
  const outsideTypes = (group.inner ?? []).filter(({ key }, index, tokens) => {
    if (key === "<" && (angles > 0 || /^(array|struct|map|range)$/.test(keyAt(tokens, index - 1)))) angles++;
    else if (angles > 0 && (key === ">" || key === ">>")) angles -= key.length;
    return angles <= 0;
  });
  const elements = outsideTypes.length > 0 ? splitAt(outsideTypes, ",") : [];
  return elements.flatMap((element, index) => {
    if (element.length > 0) return readElement(element, dialect);
    // T-SQL allows a comma after the last column.
    if (index === elements.length - 1) return [];
    throw new Unreadable("a column is missing between two commas", group);
  });
}

/** What follows the name in a CREATE TABLE that has no query. */
export function readTableBody(reader: Reader, dialect: Dialect | undefined): TableChange[] {
  if (reader.accept("partition", "of"))
    return [{ action: "copy", from: reader.tableName(), keys: true, isChild: true }];
  if (reader.accept("like") || reader.accept("clone"))
    return [{ action: "copy", from: reader.tableName(), keys: true, isChild: false }];
  if (/^(of|using|as|options|with|copy|cluster)$/.test(reader.key)) return [{ action: "forget" }];
  const group = reader.take();
  if (group?.key !== "(") throw new Unreadable("the list of columns is missing", group ?? reader.tokens.at(-1));
  const parents = reader.accept("inherits") ? splitAt(reader.token?.inner ?? [], ",") : [];
  const inherited = parents.map((parent): TableChange => ({
    action: "copy",
    from: new Reader(parent).tableName(),
    keys: false,
    isChild: true,
  }));
  return [...inherited, ...readElements(group, dialect)];
}

/** The columns that a view, or a table made from a query, takes from its column list or its select list. */
export function columnsFromQuery(
  query: Query,
  list: Token | undefined,
  isView: boolean,
  ifAbsent: boolean,
): TableChange[] {
  const outputs = outputsOf(query);
  const listed =
    list?.inner && !startsQuery(list.inner) ? splitAt(list.inner, ",").map(([name]) => name?.text.toLowerCase()) : [];
  const selected = outputs.map((output) => outputName(output)?.key);
  const names = isView ? [...listed, ...selected.slice(listed.length)] : [...listed, ...selected];
  return [
    { action: "create", ifAbsent, isView, hasOneRow: isView && hasOneRowByShape(query) },
    ...names.map((name): TableChange =>
      name
        ? { action: "add-column", column: { name, type: "", hasDefault: false, isUuid: false } }
        : { action: "forget" },
    ),
    ...(names.length === 0 ? [{ action: "forget" } as const] : []),
  ];
}
