import type * as Pg from "@pgsql/types";
import type { FromItem, Join, Name, Span, TableRef } from "../ast.ts";
import { partsOf, readExpr } from "./expression.ts";
import { readQuery } from "./query.ts";
import type { Rendering } from "./rendering.ts";

const OUTER_JOINS: Readonly<Partial<Record<Pg.JoinType, Join["type"]>>> = {
  JOIN_LEFT: "left",
  JOIN_RIGHT: "right",
  JOIN_FULL: "full",
};

function aliased(
  alias: Pg.Alias | undefined,
  { start, end }: Span,
  text: Rendering,
): Span & { alias: Name | undefined; columnAliases: Name[] } {
  const columnAliases = text.names(alias?.colnames);
  return {
    alias: alias && text.name(alias.aliasname),
    columnAliases,
    start,
    end: alias ? text.map.endOfAlias(end, columnAliases.length > 0) : end,
  };
}

export function readTable(node: Pg.RangeVar | undefined, text: Rendering): TableRef {
  const { map } = text;
  const start = text.index(node?.location);
  const end = map.endOfName(start);
  return map.node({
    kind: "table",
    qualifier: map.names(start, end - 2),
    name: map.name(map.at(end)),
    ...aliased(node?.alias, { start, end }, text),
  });
}

export function readFromItems(nodes: readonly Pg.Node[] | undefined, text: Rendering): FromItem[] {
  return nodes?.map((node) => readFromItem(node, text)) ?? [];
}

export function readFromItem(node: Pg.Node | undefined, text: Rendering): FromItem {
  const { map } = text;
  if (!node) throw new Error("a FROM item is missing");
  if ("RangeVar" in node) {
    const start = text.index(node.RangeVar.location);
    return map.at(start).role === "clause"
      ? map.node({ kind: "gap", start, end: start })
      : readTable(node.RangeVar, text);
  }
  if ("JoinExpr" in node) return map.nested(() => readJoin(node.JoinExpr, text));
  if ("RangeTableSample" in node) return readFromItem(node.RangeTableSample.relation, text);
  if ("RangeSubselect" in node) {
    const { subquery, alias, lateral } = node.RangeSubselect;
    const query = readQuery(subquery, text);
    let open = map.parent(query.start);
    while (map.key(open - 1) === "(" && map.closer(open - 1) === map.closer(open) + 1) open--;
    return map.node({
      kind: "derived",
      query,
      lateral: !!lateral,
      ...aliased(alias, { start: open, end: map.closer(open) }, text),
    });
  }
  // A function, ROWS FROM, XMLTABLE or JSON_TABLE.
  const { alias, coldeflist, ...rest } = Object.values(node)[0] as Pg.RangeFunction;
  const { operands, tokens } = partsOf({ rest }, text);
  const span = map.hull([...operands, ...tokens]);
  const defined = coldeflist?.flatMap((column) =>
    "ColumnDef" in column ? [{ String: { sval: column.ColumnDef.colname } }] : [],
  );
  const end = span.end + (rest.ordinality ? 2 : 0);
  return map.node({
    kind: "function",
    calls: operands,
    ...aliased(alias && { colnames: defined, ...alias }, { start: span.start, end }, text),
  });
}

function readJoin(node: Pg.JoinExpr, text: Rendering): Join {
  const { map } = text;
  const left = readFromItem(node.larg, text);
  const right = readFromItem(node.rarg, text);
  const condition = node.quals && readExpr(node.quals, text);
  const on = condition && map.at(condition.start).absent ? undefined : condition;
  const using = text.names(node.usingClause);
  const natural = !!node.isNatural;
  const isCross = !condition && !natural && using.length === 0;
  const span = map.hull(on ? [left, right, on] : [left, right]);
  return map.node({
    kind: "join",
    type: (node.jointype && OUTER_JOINS[node.jointype]) ?? (isCross ? "cross" : "inner"),
    left,
    right,
    on,
    using,
    natural,
    alias: node.alias
      ? text.name(node.alias.aliasname)
      : node.join_using_alias && text.name(node.join_using_alias.aliasname),
    start: span.start,
    end: using.length > 0 ? map.closer(span.end + 2) : span.end,
  });
}
