import type { FromItem, Output, Query, Star } from "../ast.ts";
import { startsQuery } from "../lexer/keywords.ts";
import { splitAt, type Token } from "../lexer/token.ts";
import { hasOneRowByShape, outputName, outputsOf } from "../shape.ts";
import { FORGET, type Creation, type TableChange } from "./changes.ts";
import { nameOf } from "./reader.ts";

function column(name: string | undefined): TableChange {
  return name ? { action: "add-column", column: { name, type: "", hasDefault: false, isUuid: false } } : FORGET;
}

function joined(item: FromItem): FromItem[] {
  return item.kind === "join" ? [...joined(item.left), ...joined(item.right)] : [item];
}

/** A star over stored tables takes the columns that they have now. */
function expand(star: Star, query: Query): TableChange[] {
  if (query.kind !== "select") return [FORGET];
  const label = star.qualifier.at(-1)?.key;
  const isMeant = (item: FromItem): boolean =>
    label === undefined || (item.kind === "table" && (item.alias ?? item.name).key === label);
  const items = query.from.flatMap(joined).filter(isMeant);
  if (items.length === 0) return [FORGET];
  return items.map((item) => {
    const isStored = item.kind === "table" && !query.ctes.some(({ name }) => name.key === item.name.key);
    if (!isStored || item.name.dynamic || item.columnAliases.length > 0) return FORGET;
    return { action: "select-all", from: { schema: item.qualifier.at(-1)?.key, name: item.name.key } };
  });
}

/** The columns that a view, or a table made from a query, takes from its column list or its select list. */
export function columnsFromQuery(query: Query, list: Token | undefined, creation: Creation): TableChange[] {
  const { isView = false } = creation;
  const listed = list?.inner && !startsQuery(list.inner) ? splitAt(list.inner, ",").map(([name]) => nameOf(name)) : [];
  const outputs = outputsOf(query);
  const columnsOf = (output: Output): TableChange[] =>
    output.expr.kind === "star" && listed.length === 0 ? expand(output.expr, query) : [column(outputName(output)?.key)];
  const columns = [...listed.map(column), ...outputs.slice(isView ? listed.length : 0).flatMap(columnsOf)];
  return [{ ...creation, hasOneRow: isView && hasOneRowByShape(query) }, ...(columns.length > 0 ? columns : [FORGET])];
}
