import type { Dialect } from "../dialect.ts";
import { keyAt, splitAt, type Token } from "../lexer/token.ts";
import { Unreadable } from "../unreadable.ts";
import { FORGET, type TableChange } from "./changes.ts";
import { readElement } from "./elements.ts";
import { Reader } from "./reader.ts";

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

/** A partition has its parent's columns. Its own list can only add to what is asked of them. */
function readPartition(reader: Reader, dialect: Dialect | undefined): TableChange[] {
  const from = reader.tableName();
  const own = (reader.token?.inner ? readElements(reader.token, dialect) : []).map((change): TableChange => {
    if (change.action !== "add-column") return change;
    const { name, isNotNull, hasDefault } = change.column;
    return { action: "alter-column", name, to: { ...(isNotNull && { isNotNull }), ...(hasDefault && { hasDefault }) } };
  });
  return [{ action: "copy", from, keys: true, isChild: true }, ...own];
}

/** What follows the name in a CREATE TABLE that has no query. */
export function readTableBody(reader: Reader, dialect: Dialect | undefined): TableChange[] {
  if (reader.accept("partition", "of")) return readPartition(reader, dialect);
  if (reader.accept("like") || reader.accept("clone"))
    return [{ action: "copy", from: reader.tableName(), keys: true, isChild: false }];
  if (/^(of|using|as|options|with|copy|cluster)$/.test(reader.key)) return [FORGET];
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
