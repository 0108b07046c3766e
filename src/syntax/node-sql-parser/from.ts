import type { FromItem, Join, Name, Span, TableRef } from "../ast.ts";
import { endsOperand, JOIN_MODIFIERS } from "../lexer/keywords.ts";
import { Unreadable } from "../unreadable.ts";
import { readExpr, readOptional } from "./expression.ts";
import type { Rendering } from "./rendering.ts";
import { field, listOf, textOf } from "./tree.ts";

function aliased(
  node: unknown,
  { start, end }: Span,
  text: Rendering,
): Span & { alias: Name | undefined; columnAliases: Name[] } {
  // An alias comes back with its column list in its text, as in `n4(n6, n8)`.
  const [alias, ...columns] = textOf(field(node, "as") ?? field(node, "operator", "as"))?.match(/\w+/g) ?? [];
  const at = alias === undefined ? undefined : text.locate(alias);
  return {
    alias: at === undefined ? undefined : text.map.name(text.map.at(at)),
    columnAliases: columns.map((column) => text.name(column)),
    start,
    end: at ?? end,
  };
}

export function readTable(node: unknown, text: Rendering): TableRef {
  const { map } = text;
  const start = text.startOfName(text.locate(textOf(field(node, "table"))?.split(".").at(-1)));
  const end = map.endOfName(start);
  // Some grammars take `FROM WHERE`.
  if (start === end && !endsOperand(map.at(start))) throw new Unreadable("a keyword stands for a table");
  return map.node({
    kind: "table",
    qualifier: map.names(start, end - 2),
    name: map.name(map.at(end)),
    ...aliased(node, { start, end }, text),
  });
}

function readItem(node: unknown, text: Rendering): FromItem {
  const { map } = text;
  if (field(node, "type") === "dual") return readTable({ table: "dual" }, text);
  if (field(node, "table")) {
    const table = readTable(node, text);
    if (map.at(table.start).role === "clause") return map.node({ kind: "gap", start: table.start, end: table.start });
    // PIVOT makes other columns of the table's own, so what it gives is as unknown as a function's result.
    return field(node, "operator") ? map.node({ kind: "function", calls: [], ...aliased(node, table, text) }) : table;
  }
  const inner = field(node, "expr");
  const nested = field(inner, "type") === "tables" ? field(inner, "expr") : inner;
  if (Array.isArray(nested))
    return readFromItems(nested, text).reduce((left, right) => join(left, right, undefined, text));
  const expr = readExpr(inner ?? node, text);
  const lateral = /^(lateral|apply)$/.test(map.key(expr.start - 1));
  if (expr.kind === "subquery")
    return map.node({ kind: "derived", query: expr.query, lateral, ...aliased(node, expr, text) });
  return map.node({ kind: "function", calls: [expr], ...aliased(node, expr, text) });
}

/** The comma, JOIN or APPLY before an item. */
function joinerOf(item: FromItem, { map }: Rendering): number {
  let at = item.start - 1;
  while (at > 0 && !/^(,|join|straight_join|apply)$/.test(map.key(at))) at--;
  return at;
}

function join(left: FromItem, right: FromItem, node: unknown, text: Rendering): Join {
  const { map } = text;
  const modifiers: string[] = [];
  for (let at = joinerOf(right, text) - 1; JOIN_MODIFIERS.has(map.key(at)); at--) modifiers.push(map.key(at));
  const on = readOptional(field(node, "on"), text);
  const using = listOf(field(node, "using")).map((name) => text.name(name));
  const isCross =
    (modifiers.includes("cross") || map.key(joinerOf(right, text)) === "apply") && !on && using.length === 0;
  const type =
    (["left", "right", "full"] as const).find((side) => modifiers.includes(side)) ?? (isCross ? "cross" : "inner");
  const { start, end } = map.hull(on ? [left, right, on] : [left, right]);
  return map.node({
    kind: "join",
    type,
    left,
    right,
    on,
    using,
    natural: modifiers.includes("natural"),
    alias: undefined,
    start,
    end: using.length > 0 ? map.closer(end + 2) : end,
  });
}

/** The grammar gives a flat list. A comma binds less tightly than any JOIN. */
export function readFromItems(value: unknown, text: Rendering): FromItem[] {
  const items: FromItem[] = [];
  const nested = Array.isArray(field(value, "expr"))
    ? [{ expr: field(value, "expr") }, ...listOf(field(value, "joins"))]
    : value;
  for (const node of listOf(nested)) {
    const item = readItem(node, text);
    const isComma = text.map.key(joinerOf(item, text)) === "," && !field(node, "on") && !field(node, "using");
    const left = isComma ? undefined : items.pop();
    items.push(left ? join(left, item, node, text) : item);
  }
  return items;
}
