import type { Expr } from "../../syntax/ast.ts";
import { conjunctsOf, contains, operandsOf, withoutCasts } from "../../syntax/walk.ts";
import type { Block, ColumnReference, Relation, Item, Reference, Scopes, Use } from "./scope.ts";

function usesAsReferences(uses: readonly Use[], scopes: Scopes, into: Reference[]): void {
  for (const { node } of uses) {
    const reference = scopes.references.get(node);
    // A predicate hole mends only its own block, and an alias's columns are among the uses already.
    const isPredicate = node.kind === "hole" && node.role !== "column";
    if (reference && reference.kind !== "alias" && node.kind !== "star" && !isPredicate) into.push(reference);
  }
}

function collect(expr: Expr, scopes: Scopes, into: Reference[]): void {
  const reference = scopes.references.get(expr);
  if (reference?.kind === "alias") collect(reference.output.expr, scopes, into);
  else if (reference) into.push(reference);
  else if (expr.kind === "exists" || expr.kind === "subquery")
    usesAsReferences(scopes.relations.get(expr.query)?.uses ?? [], scopes, into);
  else for (const operand of operandsOf(expr)) collect(operand, scopes, into);
}

/** All that an expression reads, at any depth. */
export function readsOf(expr: Expr, scopes: Scopes): Reference[] {
  const references: Reference[] = [];
  collect(expr, scopes, references);
  return references;
}

/** What a lateral item, a table function or a correlated subquery in FROM reads. */
export function readsOfItem({ node, source }: Item, scopes: Scopes): Reference[] {
  const references: Reference[] = [];
  if (node.kind === "function") for (const call of node.calls) collect(call, scopes, references);
  else if (source.kind === "query" && !source.isRecursion && source.relation.branches[0]?.outer)
    usesAsReferences(source.relation.uses, scopes, references);
  return references;
}

export function readsColumn(expr: Expr, item: Item, column: string | undefined, scopes: Scopes): boolean {
  return readsOf(expr, scopes).some(
    (read) => read.kind === "column" && read.items.includes(item) && (!column || !read.name || read.name === column),
  );
}

/** The column that an expression is, if it is nothing more. */
export function columnIn(expr: Expr, scopes: Scopes): ColumnReference | undefined {
  const reference = expr.kind === "star" ? undefined : scopes.references.get(expr);
  if (reference?.kind === "alias") return columnIn(reference.output.expr, scopes);
  return reference?.kind === "column" ? reference : undefined;
}

/** One column of one item, beyond doubt. */
export interface Column {
  readonly item: Item;
  readonly name: string;
}

export function certainColumn(expr: Expr, scopes: Scopes): Column | undefined {
  const reference = columnIn(withoutCasts(expr), scopes);
  const [item] = reference?.items ?? [];
  return item && reference?.items.length === 1 && reference.name !== undefined
    ? { item, name: reference.name }
    : undefined;
}

export const ANONYMOUS = "?";

/**
 * A name for the value of an expression that reads no column. Equal names are one value, except for ANONYMOUS.
 * A literal's name starts with a quote.
 */
export function valueName(written: Expr, scopes: Scopes): string | undefined {
  const expr = withoutCasts(written);
  if (expr.kind === "param") return expr.name === undefined ? ANONYMOUS : `:${expr.name}`;
  if (expr.kind === "literal") return `'${expr.value}`;
  const reference = scopes.references.get(expr);
  if (reference) return reference.kind === "value" || reference.kind === "unknown" ? `@${reference.name}` : undefined;
  if (expr.kind === "subquery") {
    // `(SELECT auth.uid())` is the usual way to have a policy call a function once.
    const only = expr.query.kind === "select" && expr.query.from.length === 0 ? expr.query.outputs[0] : undefined;
    return only && valueName(only.expr, scopes);
  }
  if (expr.kind !== "call" && expr.kind !== "opaque") return undefined;
  const operands = operandsOf(expr).map((operand) => valueName(operand, scopes));
  if (operands.includes(undefined)) return undefined;
  return operands.includes(ANONYMOUS) ? ANONYMOUS : `${expr.kind === "call" ? expr.name : ""}(${operands.join()})`;
}

/** The conditions of a block's WHERE and ONs, taken apart at AND. */
export function conjunctsIn({ conditions }: Block): Expr[] {
  return conditions.flatMap(({ expr }) => conjunctsOf(expr));
}

export function hasPredicateHole(expr: Expr): boolean {
  return contains(expr, (part) => part.kind === "hole" && part.role !== "column");
}

/** Whether unknown text in the block may be any condition. */
export function mayHaveAnyCondition(block: Block): boolean {
  return block.isOpen || block.conditions.some(({ expr }) => hasPredicateHole(expr));
}

/** `1 = 0` and its like, which query builders put in for an empty list. */
export function isNeverTrue(expr: Expr): boolean {
  if (expr.kind === "literal") return expr.type !== "string" && /^(false|null|0)$/.test(expr.value);
  if (expr.kind === "and") return expr.operands.some(isNeverTrue);
  if (expr.kind === "or") return expr.operands.every(isNeverTrue);
  if (expr.kind !== "comparison" || expr.left.kind !== "literal" || expr.right.kind !== "literal") return false;
  const order = Math.sign(Number(expr.left.value) - Number(expr.right.value));
  return (
    !Number.isNaN(order) &&
    !{ "=": [0], "<>": [-1, 1], "<": [-1], "<=": [-1, 0], ">": [1], ">=": [0, 1] }[expr.operator].includes(order)
  );
}

/** The conditions of a query, of the subqueries and derived tables in it, and of the CTEs that they read. */
export function conjunctsBehind(relation: Relation | undefined): Expr[] {
  const blocks = new Set(relation?.blocks);
  for (const { items } of blocks)
    for (const { source } of items)
      if (source.kind === "query") for (const each of source.relation.blocks) blocks.add(each);
  return [...blocks].flatMap(conjunctsIn);
}
