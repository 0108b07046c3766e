import type * as Pg from "@pgsql/types";
import type {
  Assignment,
  Cte,
  Expr,
  Insert,
  Merge,
  MergeAction,
  Modification,
  Name,
  Output,
  Paging,
  Query,
  Returning,
  SetOperation,
  Span,
} from "../ast.ts";
import { Unreadable } from "../unreadable.ts";
import { partsOf, readExpr, readExprs, readOptional } from "./expression.ts";
import { readFromItem, readFromItems, readTable } from "./from.ts";
import type { Rendering } from "./rendering.ts";

/** `near` is a token inside the query, for one like `SELECT` alone that has no part to be placed by. */
export function readQuery(node: Pg.Node | undefined, text: Rendering, near = 0): Query {
  return text.map.nested(() => {
    if (node && "SelectStmt" in node) return readSelect(node.SelectStmt, text, near);
    if (node && "InsertStmt" in node) return readInsert(node.InsertStmt, text);
    if (node && "UpdateStmt" in node) return readModification("update", node.UpdateStmt, text);
    if (node && "DeleteStmt" in node)
      return readModification("delete", { ...node.DeleteStmt, fromClause: node.DeleteStmt.usingClause }, text);
    if (node && "MergeStmt" in node) return readMerge(node.MergeStmt, text);
    throw new Unreadable("it is not a query");
  });
}

function targetsOf(nodes: readonly Pg.Node[] | undefined): Pg.ResTarget[] {
  return nodes?.filter((node) => "ResTarget" in node).map((node) => node.ResTarget) ?? [];
}

function readOutputs(nodes: readonly Pg.Node[] | undefined, text: Rendering): Output[] {
  return targetsOf(nodes).map(({ val, name }) => ({
    expr: readExpr(val, text),
    alias: name === undefined ? undefined : text.name(name),
  }));
}

function readReturning(clause: Pg.ReturningClause | undefined, text: Rendering): Returning {
  const rowAliases = clause?.options?.flatMap((each) =>
    "ReturningOption" in each ? [text.name(each.ReturningOption.value)] : [],
  );
  return { outputs: readOutputs(clause?.exprs, text), ...(rowAliases && { rowAliases }) };
}

function readColumnList(nodes: readonly Pg.Node[] | undefined, text: Rendering): Name[] {
  return targetsOf(nodes).map(({ name }) => text.name(name));
}

function readAssignments(nodes: readonly Pg.Node[] | undefined, text: Rendering): Assignment[] {
  return targetsOf(nodes).map(({ val, location }) => {
    const column = text.map.columnRef(text.index(location));
    if (!val || !("MultiAssignRef" in val)) return { column, value: readExpr(val, text) };
    const { source, colno = 1 } = val.MultiAssignRef;
    if (source && "RowExpr" in source) return { column, value: readExpr(source.RowExpr.args?.[colno - 1], text) };
    // One subquery sets all the columns. The first one carries it, so that it is checked once.
    return { column, value: readExpr(colno === 1 ? source : undefined, text) };
  });
}

function readCtes(clause: Pg.WithClause | undefined, text: Rendering): Cte[] {
  return (clause?.ctes ?? []).flatMap((node) => {
    if (!("CommonTableExpr" in node)) return [];
    const { ctename, aliascolnames, ctequery, search_clause, cycle_clause } = node.CommonTableExpr;
    const added = [
      search_clause?.search_seq_column,
      cycle_clause?.cycle_mark_column,
      cycle_clause?.cycle_path_column,
    ].filter((name) => name !== undefined);
    const named = text.names(aliascolnames);
    const columns = named.length > 0 ? [...named, ...added.map((name) => text.name(name))] : named;
    return [{ name: text.name(ctename), columns, query: readQuery(ctequery, text), recursive: !!clause?.recursive }];
  });
}

/** A query runs from its verb, or its WITH, to the last of its parts. */
function spanOfQuery(
  verb: string,
  clause: Pg.WithClause | undefined,
  parts: readonly (Span | number | undefined)[],
  text: Rendering,
): Span {
  const span = text.map.queryHull(
    verb,
    parts.filter((part) => part !== undefined),
  );
  return clause ? text.map.hull([text.index(clause.location), span]) : span;
}

function readPaging(node: Pg.SelectStmt, text: Rendering): Paging {
  const limit = readOptional(node.limitCount, text);
  const isUnlimited =
    limit?.kind === "literal" && (limit.type === "null" || node.limitOption === "LIMIT_OPTION_WITH_TIES");
  const offset = readOptional(node.limitOffset, text);
  return {
    orderBy: readExprs(node.sortClause, text),
    limit: isUnlimited ? undefined : limit,
    offset,
    lastBeforePaging: text.map.lastBeforePaging(limit, offset),
  };
}

function readSelect(node: Pg.SelectStmt, text: Rendering, near: number): Query {
  const { map } = text;
  const ctes = readCtes(node.withClause, text);
  if (node.valuesLists) {
    const rows = node.valuesLists.map((row) => ("List" in row ? readExprs(row.List.items, text) : []));
    return map.node({
      kind: "values",
      ctes,
      rows,
      ...spanOfQuery("values", node.withClause, [rows[0]?.[0], rows.at(-1)?.at(-1)], text),
    });
  }
  const { orderBy, limit, offset, lastBeforePaging } = readPaging(node, text);
  if (node.larg) {
    const branches = branchesOf(node).map((branch) => map.nested(() => readSelect(branch, text, near)));
    const span = spanOfQuery("", node.withClause, [branches[0], branches.at(-1), orderBy.at(-1), limit, offset], text);
    return map.node({
      kind: "set",
      ctes,
      operator: setOperator(node),
      branches,
      orderBy,
      limit,
      offset,
      lastBeforePaging,
      ...span,
    });
  }
  const outputs = readOutputs(node.targetList, text);
  const from = readFromItems(node.fromClause, text);
  const where = readOptional(node.whereClause, text);
  const groupBy = readExprs(node.groupClause, text);
  const having = readOptional(node.havingClause, text);
  const extras = node.windowClause?.flatMap((window) => partsOf(window, text).operands) ?? [];
  const distinctOn = readExprs(
    node.distinctClause?.filter((each) => Object.keys(each).length > 0),
    text,
  );
  // `TABLE t` has a star that is not in the text.
  const written = (targetsOf(node.targetList)[0]?.location ?? -1) < 0 ? undefined : outputs;
  const first = written?.[0]?.expr ?? from[0] ?? where ?? near;
  const last = written?.at(-1);
  const lastAlias = last?.alias && map.endOfAlias(map.hull([first, last.expr]).end, false);
  const { start, end } = spanOfQuery(
    "select",
    node.withClause,
    [first, last?.expr, lastAlias, from.at(-1), where, groupBy.at(-1), having, orderBy.at(-1), limit, offset],
    text,
  );
  const star: Expr | undefined =
    !written && outputs.length > 0 ? map.node({ kind: "star", qualifier: [], start, end }) : undefined;
  return map.node({
    kind: "select",
    ctes,
    distinct: !!node.distinctClause,
    distinctOn,
    outputs: star ? [{ expr: star, alias: undefined }] : outputs,
    from,
    where,
    groupBy,
    having,
    extras,
    orderBy,
    limit,
    offset,
    lastBeforePaging,
    start,
    end,
  });
}

function setOperator({ op, all }: Pg.SelectStmt): SetOperation["operator"] {
  return op === "SETOP_INTERSECT" ? "intersect" : op === "SETOP_EXCEPT" ? "except" : all ? "union all" : "union";
}

/** A chain of one operator, flattened without recursion. */
function branchesOf(node: Pg.SelectStmt): Pg.SelectStmt[] {
  const branches: Pg.SelectStmt[] = [];
  let left = node;
  const continuesChain = (): boolean =>
    setOperator(left) === setOperator(node) && !left.sortClause && !left.limitCount && !left.withClause;
  while (left.larg && left.rarg && (left === node || continuesChain())) {
    branches.push(left.rarg);
    left = left.larg;
  }
  return [left, ...branches.reverse()];
}

function spanOfWrite(verb: string, node: Pg.InsertStmt, text: Rendering): Span {
  const target = text.index(node.relation?.location);
  return spanOfQuery(verb, node.withClause, [target, text.map.lastAtLevel(target)], text);
}

function readInsert(node: Pg.InsertStmt, text: Rendering): Insert {
  const conflict = node.onConflictClause;
  return text.map.node({
    kind: "insert",
    ctes: readCtes(node.withClause, text),
    target: readTable(node.relation, text),
    columns: readColumnList(node.cols, text),
    source: node.selectStmt && readQuery(node.selectStmt, text),
    upsert: conflict && {
      conflict:
        conflict.infer?.indexElems?.flatMap((each) =>
          "IndexElem" in each && each.IndexElem.name ? [text.name(each.IndexElem.name)] : [],
        ) ?? [],
      assignments: readAssignments(conflict.targetList, text),
      where: readOptional(conflict.whereClause, text),
    },
    ...readReturning(node.returningClause, text),
    ...spanOfWrite("insert", node, text),
  });
}

function readModification(kind: Modification["kind"], node: Pg.UpdateStmt, text: Rendering): Modification {
  const isMultiTable = !!text.map.at(text.index(node.relation?.location)).absent;
  const returning = readReturning(node.returningClause, text);
  return text.map.node({
    kind,
    ctes: readCtes(node.withClause, text),
    target: isMultiTable ? undefined : readTable(node.relation, text),
    deletes:
      isMultiTable && kind === "delete"
        ? returning.outputs.flatMap(({ expr }) => (expr.kind === "column" ? [expr.name] : []))
        : [],
    assignments: readAssignments(node.targetList, text),
    from: readFromItems(node.fromClause, text),
    where: readOptional(node.whereClause, text),
    ...(isMultiTable && kind === "delete" ? { outputs: [] } : returning),
    ...spanOfWrite(kind, node, text),
  });
}

function readMergeAction(node: Pg.MergeWhenClause, text: Rendering): MergeAction {
  const isInsert = node.commandType === "CMD_INSERT";
  return {
    condition: readOptional(node.condition, text),
    assignments: isInsert ? [] : readAssignments(node.targetList, text),
    insert: isInsert
      ? { columns: readColumnList(node.targetList, text), values: readExprs(node.values, text) }
      : undefined,
  };
}

function readMerge(node: Pg.MergeStmt, text: Rendering): Merge {
  return text.map.node({
    kind: "merge",
    ctes: readCtes(node.withClause, text),
    target: readTable(node.relation, text),
    source: readFromItem(node.sourceRelation, text),
    on: readExpr(node.joinCondition, text),
    actions:
      node.mergeWhenClauses?.flatMap((each) =>
        "MergeWhenClause" in each ? [readMergeAction(each.MergeWhenClause, text)] : [],
      ) ?? [],
    ...readReturning(node.returningClause, text),
    ...spanOfWrite("merge", node, text),
  });
}
