import type { Assignment, Cte, Insert, Modification, Output, Paging, Query, Select, SetOperation } from "../ast.ts";
import { Unreadable } from "../unreadable.ts";
import { partsOf, readExpr, readExprs, readOptional } from "./expression.ts";
import { readFromItems, readTable } from "./from.ts";
import type { Rendering } from "./rendering.ts";
import { field, isRaw, listOf, textOf, type Raw } from "./tree.ts";

export function readQuery(node: unknown, text: Rendering): Query {
  if (!isRaw(node)) throw new Unreadable("it is not a query");
  if (node.ast) return readQuery(node.ast, text);
  return text.map.nested(() => {
    if (node.type === "select") return readSelects(node, text);
    if (node.type === "insert" || node.type === "replace") return readInsert(node, text);
    if (node.type === "update" || node.type === "delete") return readModification(node.type, node, text);
    throw new Unreadable("it is not a query");
  });
}

function readCtes(value: unknown, text: Rendering): Cte[] {
  const nodes = listOf(value);
  const recursive = nodes.some((node) => field(node, "recursive")) || !text.map.needsRecursiveKeyword;
  return nodes.map((node) => ({
    name: text.name(field(node, "name")),
    columns: listOf(field(node, "columns")).map((column) => text.name(column)),
    query: readQuery(field(node, "stmt"), text),
    recursive,
  }));
}

function readOutputs(value: unknown, text: Rendering): Output[] {
  return listOf(value).map((node) => {
    const expr = readExpr(node === "*" ? { type: "star" } : node, text);
    return { expr, alias: field(node, "as") ? text.name(field(node, "as")) : undefined };
  });
}

function readPaging(orderBy: unknown, limit: unknown, text: Rendering): Paging {
  const order = readExprs(orderBy, text);
  const [first, second] = readExprs(field(limit, "value"), text);
  const isOffsetFirst = field(limit, "seperator") === ",";
  const count = isOffsetFirst ? second : first;
  const offset = isOffsetFirst ? first : (second ?? readOptional(field(limit, "offset"), text));
  return { orderBy: order, limit: count, offset, lastBeforePaging: text.map.lastBeforePaging(count, offset) };
}

function readSelect(node: Raw, ctes: readonly Cte[], hasOwnPaging: boolean, text: Rendering): Select {
  const { map } = text;
  const top = field(node.top, "value");
  const topLimit = top === undefined || field(node.top, "percent") ? undefined : map.leaf(text.locate(top));
  const outputs = readOutputs(node.columns, text);
  const from = readFromItems(node.from, text);
  const where = readOptional(node.where, text);
  const groupBy = readExprs(field(node.groupby, "columns") ?? node.groupby, text);
  const having = readOptional(node.having, text);
  const extras = partsOf([node.qualify, node.window], text);
  const paging = readPaging(hasOwnPaging ? node.orderby : undefined, hasOwnPaging ? node.limit : undefined, text);
  const last = outputs.at(-1);
  const first = outputs[0]?.expr;
  const lastAlias = first && last?.alias && map.endOfAlias(map.hull([first, last.expr]).end, false);
  const parts = [
    first,
    last?.expr,
    lastAlias,
    from.at(-1),
    where,
    groupBy.at(-1),
    having,
    paging.orderBy.at(-1),
    paging.limit,
    paging.offset,
  ];
  const span = map.queryHull(
    "select",
    parts.filter((part) => part !== undefined),
  );
  const distinct = typeof node.distinct === "string" || !!field(node.distinct, "type");
  return map.node({
    kind: "select",
    ctes,
    distinct,
    distinctOn: [],
    outputs,
    from,
    where,
    groupBy,
    having,
    extras,
    ...paging,
    limit: paging.limit ?? topLimit,
    ...withCtes(span, ctes, text),
  });
}

function withCtes(
  span: { start: number; end: number },
  ctes: readonly Cte[],
  text: Rendering,
): { start: number; end: number } {
  const [first] = ctes;
  if (!first) return span;
  let start = text.map.parent(first.query.start);
  while (start > 0 && text.map.key(start) !== "with") start--;
  return text.map.hull([start, span]);
}

const SET_OPERATORS = ["union all", "union", "intersect"] as const;

function setOperator(value: unknown): SetOperation["operator"] {
  const written = String(value).toLowerCase();
  return SET_OPERATORS.find((operator) => written.startsWith(operator)) ?? "except";
}

/** A set operation comes back as a linked list, with the paging of the whole on its last branch. */
function readSelects(head: Raw, text: Rendering): Query {
  const ctes = readCtes(head.with, text);
  if (!isRaw(head._next)) return readSelect(head, ctes, true, text);
  let branches: Query[] = [readSelect(head, [], true, text)];
  let operator = setOperator(head.set_op);
  const combine = (own: readonly Cte[], paging: Paging): Query => {
    const span = text.map.hull([
      ...branches,
      ...paging.orderBy,
      ...[paging.limit, paging.offset].filter((part) => part !== undefined),
    ]);
    return text.map.node({ kind: "set", ctes: own, operator, branches, ...paging, ...withCtes(span, own, text) });
  };
  let node = head;
  for (; isRaw(node._next); node = node._next) {
    if (setOperator(node.set_op) !== operator) branches = [combine([], readPaging(undefined, undefined, text))];
    operator = setOperator(node.set_op);
    const next = node._next;
    branches.push(readSelect(next, readCtes(next.with, text), !!next.parentheses_symbol, text));
  }
  return combine(
    ctes,
    node.parentheses_symbol ? readPaging(head._orderby, head._limit, text) : readPaging(node.orderby, node.limit, text),
  );
}

function readAssignments(value: unknown, text: Rendering): Assignment[] {
  return listOf(value).map((node) => ({
    column: text.map.columnRef(text.startOfName(text.locate(field(node, "column")))),
    value: readExpr(field(node, "value"), text),
  }));
}

function readInsert(node: Raw, text: Rendering): Insert {
  const { map } = text;
  const target = readTable(listOf(node.table)[0], text);
  const set = readAssignments(node.set, text);
  const columns = [...listOf(node.columns).map((column) => text.name(column)), ...set.map(({ column }) => column.name)];
  const isQuery = field(node.values, "type") === "select" || field(node.values, "ast");
  const listed = isQuery ? [] : listOf(field(node.values, "values") ?? node.values);
  const rows = set.length > 0 ? [set.map(({ value }) => value)] : listed.map((row) => readExprs(row, text));
  const source = isQuery
    ? readQuery(node.values, text)
    : map.node({ kind: "values", ctes: [], rows, ...map.queryHull(set.length > 0 ? "set" : "values", rows.flat()) });
  const assignments = readAssignments(field(node.on_duplicate_update, "set"), text);
  const upsert = assignments.length > 0 ? { conflict: [], assignments, where: undefined } : undefined;
  return map.node({
    kind: "insert",
    ctes: readCtes(node.with, text),
    target,
    columns,
    source,
    upsert,
    outputs: [],
    start: 0,
    end: map.tokens.length - 1,
  });
}

function readModification(kind: Modification["kind"], node: Raw, text: Rendering): Modification {
  const ctes = readCtes(node.with, text);
  const tables = readFromItems(kind === "update" ? node.table : node.from, text);
  const [first] = tables;
  const named = kind === "delete" ? listOf(node.table).filter((table) => !field(table, "addition")) : [];
  const target = tables.length === 1 && first?.kind === "table" && named.length === 0 ? first : undefined;
  return text.map.node({
    kind,
    ctes,
    target,
    deletes: named.map((table) => text.name(textOf(field(table, "table")))),
    assignments: readAssignments(node.set, text),
    from: [...(target ? [] : tables), ...(kind === "update" ? readFromItems(node.from, text) : [])],
    where: readOptional(node.where, text),
    outputs: [],
    start: 0,
    end: text.map.tokens.length - 1,
  });
}
