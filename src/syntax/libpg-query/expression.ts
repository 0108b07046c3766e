import type * as Pg from "@pgsql/types";
import type { Expr, Span } from "../ast.ts";
import { NULL_KEEPING_OPERATORS } from "../lexer/keywords.ts";
import { words } from "../lexer/token.ts";
import { comparisonOperator } from "../token-map.ts";
import { readQuery } from "./query.ts";
import type { Rendering } from "./rendering.ts";

const AFTER_IS = words("not null true false unknown");
const TYPE_TAILS = words("( [ precision varying with without time zone");

export function readExprs(nodes: readonly Pg.Node[] | undefined, text: Rendering): Expr[] {
  return nodes?.map((node) => readExpr(node, text)) ?? [];
}

export function readOptional(node: Pg.Node | undefined, text: Rendering): Expr | undefined {
  return node && readExpr(node, text);
}

export function readExpr(node: Pg.Node | undefined, text: Rendering): Expr {
  const { map } = text;
  if (!node) return text.map.opaque("other", [], []);
  if ("ColumnRef" in node) return map.column(text.index(node.ColumnRef.location));
  if ("A_Const" in node) return constant(node.A_Const, text);
  if ("ParamRef" in node) return map.leaf(text.index(node.ParamRef.location));
  if ("SetToDefault" in node) return map.opaque("default", [], [text.index(node.SetToDefault.location)]);
  return map.nested(() => {
    if ("A_Expr" in node) return operation(node.A_Expr, text);
    if ("BoolExpr" in node) return logical(node.BoolExpr, text);
    if ("FuncCall" in node) return call(node.FuncCall, text);
    if ("SubLink" in node) return sublink(node.SubLink, text);
    if ("TypeCast" in node) return cast(node.TypeCast, text);
    if ("SortBy" in node) return readExpr(node.SortBy.node, text);
    if ("CollateClause" in node) return readExpr(node.CollateClause.arg, text);
    if ("NullTest" in node) return test(node.NullTest, text);
    if ("BooleanTest" in node) return test(node.BooleanTest, text);
    if ("CoalesceExpr" in node) return builtIn(node.CoalesceExpr, text);
    if ("MinMaxExpr" in node) return builtIn(node.MinMaxExpr, text);
    if ("SQLValueFunction" in node) return builtIn(node.SQLValueFunction, text);
    if ("JsonArrayAgg" in node || "JsonObjectAgg" in node) return jsonAggregate(node, text);
    if ("RowExpr" in node) {
      const items = readExprs(node.RowExpr.args, text);
      return map.node({ kind: "row", items, ...map.hull([text.index(node.RowExpr.location), ...items]) });
    }
    const { operands, tokens } = partsOf(node, text);
    if ("CaseExpr" in node) return map.caseOf(operands, tokens);
    return map.opaque("A_ArrayExpr" in node ? "array" : "other", operands, tokens);
  });
}

/** The expressions and subqueries anywhere inside a node that the AST does not model, and the tokens that it names. */
export function partsOf(node: object, text: Rendering): { operands: Expr[]; tokens: number[] } {
  const operands: Expr[] = [];
  const tokens: number[] = [];
  const visit = (value: unknown, isRoot: boolean): void => {
    if (typeof value !== "object" || value === null) return;
    const [type] = Object.keys(value);
    if (type === "SelectStmt") {
      const query = readQuery(value as Pg.Node, text);
      operands.push(text.map.node({ kind: "subquery", query, start: query.start, end: query.end }));
    } else if (
      !isRoot &&
      type &&
      /^[A-Z]/.test(type) &&
      !/^(String|Integer|List|A_Star|A_Indices|CaseWhen|DefElem)$/.test(type)
    ) {
      const operand = readExpr(value as Pg.Node, text);
      if (operand.end > 0 || operand.kind !== "opaque") operands.push(operand);
    } else {
      for (const [key, child] of Object.entries(value)) {
        if (key === "location" && typeof child === "number" && child >= 0) tokens.push(text.index(child));
        else visit(child, false);
      }
    }
  };
  visit(node, true);
  return { operands, tokens };
}

function constant(node: Pg.A_Const, text: Rendering): Expr {
  const start = text.index(node.location);
  const isWritten = (node.location ?? -1) >= 0 && (!node.sval || text.map.at(start).kind === "string");
  if (isWritten) return text.map.leaf(start);
  // The grammar made it: the 1 of FETCH FIRST ROW ONLY, or the field of EXTRACT.
  const [type, value] = node.sval
    ? (["string", text.map.key(start)] as const)
    : (["number", String(node.ival?.ival ?? 0)] as const);
  return text.map.node({ kind: "literal", type, value, start, end: start });
}

function listOf(node: Pg.Node | undefined, text: Rendering): Expr[] {
  return node && "List" in node ? readExprs(node.List.items, text) : node ? [readExpr(node, text)] : [];
}

function negate(operand: Expr, { map }: Rendering): Expr {
  return map.node({ kind: "not", operand, start: operand.start, end: operand.end });
}

function operation(node: Pg.A_Expr, text: Rendering): Expr {
  const { map } = text;
  const last = node.name?.at(-1);
  const symbol = last && "String" in last ? (last.String.sval ?? "") : "";
  const left = readOptional(node.lexpr, text);
  const list = listOf(node.rexpr, text);
  const [right] = list;
  const at = text.index(node.location);
  if (!left || !right) return text.map.opaque("other", list, [at]);
  const operands = [left, ...list];
  const { start, end } = map.hull([left, at, list.at(-1) ?? right]);
  const operator = comparisonOperator(symbol);
  switch (node.kind) {
    case "AEXPR_OP":
    case "AEXPR_NOT_DISTINCT": {
      if (!operator) break;
      const isNullSafe = node.kind === "AEXPR_NOT_DISTINCT" || map.at(at).isNullSafe;
      return map.node({ kind: "comparison", operator, ...(isNullSafe && { isNullSafe }), left, right, start, end });
    }
    case "AEXPR_IN": {
      const membership = map.node({ kind: "in", left, list, source: "list", start, end });
      return operator === "=" ? membership : negate(membership, text);
    }
    case "AEXPR_OP_ANY":
      if (operator === "=") return map.node({ kind: "in", left, list, source: "array", start, end });
      break;
    case "AEXPR_OP_ALL":
      if (operator === "<>") return negate(map.node({ kind: "in", left, list, source: "array", start, end }), text);
      break;
    case "AEXPR_NULLIF":
      return map.node({
        kind: "call",
        name: "nullif",
        args: operands,
        distinct: false,
        partition: undefined,
        extras: [],
        start,
        end,
      });
    default:
  }
  const kind = node.kind ?? "";
  return map.node({
    kind: "opaque",
    operator: kind.includes("BETWEEN") ? "between" : kind.endsWith("LIKE") ? "like" : "other",
    ...((kind === "AEXPR_BETWEEN" || (kind === "AEXPR_LIKE" && symbol === "~~")) && { isPlain: true as const }),
    ...(kind === "AEXPR_OP" && NULL_KEEPING_OPERATORS.has(symbol) && { ofNull: "null" as const }),
    operands,
    start,
    end,
  });
}

function logical(node: Pg.BoolExpr, text: Rendering): Expr {
  const { map } = text;
  const operands = readExprs(node.args, text);
  const [operand] = operands;
  if (node.boolop === "NOT_EXPR" && operand)
    return map.node({ kind: "not", operand, ...map.hull([text.index(node.location), operand]) });
  return map.junction(node.boolop === "AND_EXPR" ? "and" : "or", operands);
}

const FALSE_OF_NULL = new Set(["IS_NOT_NULL", "IS_TRUE", "IS_FALSE", "IS_NOT_UNKNOWN"]);

function test(node: Pg.NullTest & Pg.BooleanTest, text: Rendering): Expr {
  let end = text.index(node.location);
  if (text.map.key(end) === "is") end += text.map.key(end + 1) === "not" && AFTER_IS.has(text.map.key(end + 2)) ? 2 : 1;
  const expr = text.map.opaque(
    text.map.key(end) === "isnull" || (text.map.key(end) === "null" && text.map.key(end - 1) === "is")
      ? "is null"
      : "is",
    [readExpr(node.arg, text)],
    [end],
  );
  const isFalseOfNull = FALSE_OF_NULL.has(node.nulltesttype ?? node.booltesttype ?? "");
  return isFalseOfNull ? Object.assign(expr, { ofNull: "false" as const }) : expr;
}

function cast(node: Pg.TypeCast, text: Rendering): Expr {
  const { map } = text;
  const operand = readExpr(node.arg, text);
  let type = map.endOfName(text.index(node.typeName?.location));
  while (TYPE_TAILS.has(map.key(type + 1))) type = map.closer(type + 1);
  const tokens = [
    text.index(node.typeName?.location),
    type,
    ...((node.location ?? -1) < 0 ? [] : [text.index(node.location)]),
  ];
  return map.node({ kind: "cast", operand, ...map.hull([operand, ...tokens]) });
}

/** From a function's name through its arguments, FILTER, WITHIN GROUP and OVER. */
function callSpan(location: number | undefined, args: readonly Expr[], text: Rendering): Span {
  const { map } = text;
  const start = text.index(location);
  let end = map.endOfName(start);
  if (map.key(end + 1) !== "(") return map.hull([start, ...args]);
  end = map.closer(end + 1);
  if (map.key(end + 1) === "within") end = map.closer(end + 3);
  if (map.key(end + 1) === "filter" && map.key(end + 2) === "(") end = map.closer(end + 2);
  if (map.key(end + 1) === "over") end = map.closer(end + 2);
  return map.hull([start, end, ...args]);
}

function call(node: Pg.FuncCall, text: Rendering): Expr {
  const args = readExprs(node.args, text);
  const { start, end } = callSpan(node.location, args, text);
  return text.map.node({
    kind: "call",
    name: text
      .names(node.funcname)
      .map(({ key }) => key)
      .filter((key) => key !== "pg_catalog")
      .join("."),
    args,
    distinct: !!node.agg_distinct,
    partition: node.over && readExprs(node.over.partitionClause, text),
    extras: [
      ...listOf(node.agg_filter, text),
      ...readExprs(node.agg_order, text),
      ...readExprs(node.over?.orderClause, text),
    ],
    start,
    end,
  });
}

/** A function that the grammar gives a node of its own. */
function builtIn(node: { args?: Pg.Node[]; location?: number }, text: Rendering): Expr {
  const args = readExprs(node.args, text);
  const name = text.map.key(text.index(node.location));
  return text.map.node({
    kind: "call",
    name,
    args,
    distinct: false,
    partition: undefined,
    extras: [],
    ...callSpan(node.location, args, text),
  });
}

function jsonAggregate(node: Pg.Node, text: Rendering): Expr {
  const { operands, tokens } = partsOf(node, text);
  const span = text.map.hull([...operands, ...tokens]);
  return text.map.node({
    kind: "call",
    name: text.map.key(span.start),
    args: operands,
    distinct: false,
    partition: undefined,
    extras: [],
    ...span,
  });
}

function sublink(node: Pg.SubLink, text: Rendering): Expr {
  const { map } = text;
  const at = text.index(node.location);
  let open = at;
  while (open < map.tokens.length && map.key(open) !== "(") open++;
  const end = map.closer(open);
  const query = readQuery(node.subselect, text, open + 1);
  if (node.subLinkType === "EXISTS_SUBLINK") return map.node({ kind: "exists", query, start: at, end });
  const subquery = map.node({ kind: "subquery", query, start: open, end });
  const left = readOptional(node.testexpr, text);
  if (!left)
    return node.subLinkType === "ARRAY_SUBLINK"
      ? map.node({
          kind: "call",
          name: "array",
          args: [subquery],
          distinct: false,
          partition: undefined,
          extras: [],
          start: at,
          end,
        })
      : subquery;
  const [operator] = node.operName ?? [];
  const symbol = operator && "String" in operator ? operator.String.sval : "=";
  const isIn = node.subLinkType === "ANY_SUBLINK" && symbol === "=";
  const isNotIn = node.subLinkType === "ALL_SUBLINK" && symbol === "<>";
  if (!isIn && !isNotIn) return map.opaque("other", [left, subquery], []);
  const membership = map.node({
    kind: "in",
    left,
    list: [subquery],
    source: "subquery",
    ...map.hull([left, subquery]),
  });
  return isIn ? membership : negate(membership, text);
}
