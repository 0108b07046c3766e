import type { Expr, Opaque } from "../ast.ts";
import { NULL_KEEPING_OPERATORS } from "../lexer/keywords.ts";
import { comparisonOperator } from "../token-map.ts";
import { Unreadable } from "../unreadable.ts";
import { regroup, type Operation } from "./precedence.ts";
import { readQuery } from "./query.ts";
import type { Rendering } from "./rendering.ts";
import { field, isRaw, listOf, textOf, type Raw } from "./tree.ts";

export function readExprs(value: unknown, text: Rendering): Expr[] {
  return listOf(value).map((each) => readExpr(each, text));
}

export function readOptional(value: unknown, text: Rendering): Expr | undefined {
  return value ? readExpr(value, text) : undefined;
}

export function readExpr(node: unknown, text: Rendering): Expr {
  const { map } = text;
  if (!isRaw(node)) return text.map.opaque("other", [], [text.locate("")]);
  if (node.ast || node.type === "select") return subquery(node, text);
  switch (node.type) {
    case "column_ref":
      return column(node, text);
    case "star":
      return map.column(text.locate("*"));
    case "null":
      return map.leaf(text.locate("null"));
    case "bool":
      return map.leaf(text.locate(String(node.value)));
    case "number":
    case "string":
    case "single_quote_string": {
      const at = text.locate(node.value);
      return map.leaf(String(node.value).startsWith("-") ? at - 1 : at);
    }
    case "binary_expr":
      return map.nested(() => operation(regroup(node), text));
    case "unary_expr":
      return map.nested(() => unary(node, text));
    case "function":
    case "aggr_func":
    case "window_func":
      return map.nested(() => call(node, text));
    case "cast": {
      const operand = readExpr(node.expr, text);
      const open = map.parent(operand.start);
      return map.node({
        kind: "cast",
        operand,
        ...map.hull(node.symbol === "::" ? [operand, operand.end + 2] : [open - 1, operand]),
      });
    }
    case "expr_list": {
      const items = readExprs(node, text);
      return items.length === 1 && items[0]
        ? items[0]
        : map.node({ kind: "row", items, ...map.hull([map.parent(map.hull(items).start), ...items]) });
    }
    case "case": {
      const start = text.locate("case");
      return map.caseOf(partsOf(node, text), [start]);
    }
    case null:
    case undefined:
    case "expr":
    case "ASC":
    case "DESC":
      if (node.expr) return readExpr(node.expr, text);
  }
  const operands = partsOf(node, text);
  return text.map.opaque("other", operands, operands.length > 0 ? [] : [text.locate(node.value)]);
}

/** The expressions and subqueries anywhere inside a node that the AST does not model. */
export function partsOf(node: unknown, text: Rendering): Expr[] {
  if (typeof node !== "object" || node === null) return [];
  return Object.values(node).flatMap((child: unknown) => {
    const isExpr =
      isRaw(child) &&
      (!!child.ast ||
        /^(column_ref|binary_expr|unary_expr|function|aggr_func|cast|case|number|null|bool|single_quote_string)$/.test(
          String(child.type),
        ));
    return isExpr ? [readExpr(child, text)] : partsOf(child, text);
  });
}

function column(node: Raw, text: Rendering): Expr {
  const first = node.schema ?? node.db ?? node.table ?? node.column;
  return text.map.column(text.startOfName(text.locate(first)));
}

function subquery(node: Raw, text: Rendering): Expr & { kind: "subquery" } {
  const query = readQuery(node.ast ?? node, text);
  const start = text.map.parent(query.start);
  // Some grammars take `WHERE SELECT x`, which no database does.
  if (start < 0) throw new Unreadable("a subquery has no brackets", text.map.at(query.start));
  return text.map.node({ kind: "subquery", query, start, end: text.map.closer(start) });
}

function exists(argument: unknown, text: Rendering): Expr {
  const inner = readExpr(argument, text);
  if (inner.kind !== "subquery") return inner;
  let open = inner.start;
  while (text.map.key(open - 1) === "(") open--;
  return text.map.node({ kind: "exists", query: inner.query, start: open - 1, end: text.map.closer(open) });
}

function negate(operand: Expr, text: Rendering, isPrefix: boolean): Expr {
  return text.map.node({
    kind: "not",
    operand,
    ...text.map.hull(isPrefix ? [text.map.beforeBrackets(operand.start), operand] : [operand]),
  });
}

function unary(node: Raw, text: Rendering): Expr {
  const operator = String(node.operator).toUpperCase();
  if (operator === "NOT") return operation(regroup(node), text);
  if (operator === "NOT EXISTS") return negate(exists(node.expr, text), text, true);
  if (operator === "EXISTS") return exists(node.expr, text);
  const operand = readExpr(node.expr, text);
  return operator === "!"
    ? negate(operand, text, true)
    : text.map.opaque("other", [operand], [text.map.beforeBrackets(operand.start)]);
}

function membership(left: Expr, list: readonly Expr[], text: Rendering): Expr {
  const { map } = text;
  const isSubquery = list.length === 1 && list[0]?.kind === "subquery";
  return map.node({
    kind: "in",
    left,
    list,
    source: isSubquery ? "subquery" : "list",
    ...map.hull([left, list.at(-1) ?? left]),
  });
}

function opaqueOperator(written: string): Opaque["operator"] {
  if (written.includes("BETWEEN")) return "between";
  return /LIKE|REGEXP|GLOB/.test(written) ? "like" : "other";
}

function operation(tree: Operation, text: Rendering): Expr {
  const { map } = text;
  if (tree.kind === "operand") return readExpr(tree.node, text);
  if (tree.kind === "not") return negate(operation(tree.operand, text), text, true);
  const left = map.nested(() => operation(tree.left, text));
  const isList = /^(NOT )?(IN|BETWEEN)$/.test(tree.operator) && tree.right.kind === "operand";
  const list = isList ? readExprs(tree.right.node, text) : [operation(tree.right, text)];
  const right = list[0] ?? left;
  if (tree.operator === "AND" || tree.operator === "&&") return map.junction("and", [left, right]);
  if (tree.operator === "OR" || tree.operator === "XOR") return map.junction("or", [left, right]);
  if (tree.operator === "IN") return membership(left, list, text);
  if (tree.operator === "NOT IN") return negate(membership(left, list, text), text, false);
  const isNullSafe = tree.operator === "<=>" || map.at(map.beforeBrackets(right.start)).isNullSafe;
  const operator = comparisonOperator(tree.operator === "<=>" || tree.operator === "==" ? "=" : tree.operator);
  if (operator === "=" && right.kind === "call" && /^(any|some)$/.test(right.name))
    return membership(left, right.args, text);
  if (operator === "<>" && right.kind === "call" && right.name === "all")
    return negate(membership(left, right.args, text), text, false);
  if (operator)
    return map.node({
      kind: "comparison",
      operator,
      ...(isNullSafe && { isNullSafe }),
      left,
      right,
      ...map.hull([left, right]),
    });
  if (tree.operator.startsWith("IS") && right.kind === "literal") {
    const [isNegated, isOfNull] = [tree.operator !== "IS", right.type === "null"];
    const is = map.opaque(!isNegated && isOfNull ? "is null" : "is", [left], [right]);
    return isNegated === isOfNull ? Object.assign(is, { ofNull: "false" as const }) : is;
  }
  const test = map.opaque(opaqueOperator(tree.operator), [left, ...list], []);
  // To MySQL, && is AND.
  if (NULL_KEEPING_OPERATORS.has(tree.operator) && tree.operator !== "&&")
    return Object.assign(test, { ofNull: "null" as const });
  const isPlain = tree.operator === "BETWEEN" || tree.operator === "LIKE";
  return isPlain ? Object.assign(test, { isPlain }) : test;
}

function call(node: Raw, text: Rendering): Expr {
  const { map } = text;
  // BigQuery's grammar gives a name without a schema as a schema without a name.
  const written = textOf(node.name) ?? textOf(field(node.name, "schema")) ?? "";
  const argument = field(node.args, "type") === "expr_list" ? node.args : (field(node.args, "expr") ?? node.args);
  if (written.toUpperCase() === "EXISTS") return exists(listOf(argument)[0], text);
  // `NOT (…)` comes back as a function in some grammars.
  if (written.toUpperCase() === "NOT") return negate(readExpr(argument, text), text, true);
  const at = text.locate(written);
  const start = text.startOfName(at);
  const args = readExprs(argument, text).filter(({ kind }) => kind !== "star");
  const window = field(node.over, "as_window_specification", "window_specification") ?? node.over;
  const close = map.key(at + 1) === "(" ? map.closer(at + 1) : at;
  return map.node({
    kind: "call",
    name: map
      .names(start, at)
      .map(({ key }) => key)
      .join("."),
    args,
    distinct: !!field(node.args, "distinct"),
    partition: node.over ? readExprs(field(window, "partitionby"), text) : undefined,
    extras: [
      ...readExprs(field(window, "orderby"), text),
      ...readExprs(field(node.args, "orderby"), text),
      ...partsOf(node.filter, text),
    ],
    ...map.hull([start, node.over ? map.closer(close + 2) : close, ...args]),
  });
}
