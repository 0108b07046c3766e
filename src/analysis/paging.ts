import { primaryKeyOf } from "../catalog/table.ts";
import type { Expr, Paging, Query, Select } from "../syntax/ast.ts";
import { isMysql } from "../syntax/dialect.ts";
import { byPosition, hasOneRowByShape, isGrouped } from "../syntax/shape.ts";
import { contains } from "../syntax/walk.ts";
import type { Facts } from "./facts.ts";
import { heldAtOneValue, valueOf } from "./predicates/bindings.ts";
import { certainColumn, mayHaveAnyCondition } from "./scopes/reads.ts";
import { isTable, qualified, tableOf, type Block, type Item, type Relation } from "./scopes/scope.ts";

/** Pages whose rows may overlap, or miss some. */
interface UnstablePage {
  readonly offset: Expr;
  readonly fault: "no-order" | "ties";
  readonly query: Query;
  readonly isDoubtful: boolean;
  /** The columns that would settle the order, where they are known. */
  readonly tiebreak: string | undefined;
}

function isRandom(expr: Expr): boolean {
  return contains(
    expr,
    (part) => (part.kind === "call" || part.kind === "hole" || part.kind === "param") && /rand/i.test(part.name ?? ""),
  );
}

function skipsRows(offset: Expr): boolean {
  return !(offset.kind === "literal" && /^(0|null)$/.test(offset.value)) && !isRandom(offset);
}

/** `SELECT 1 … OFFSET 100` asks only whether there are that many rows. */
function isOnlyCounted(relation: Relation, { scopes }: Facts): boolean {
  const { query } = relation;
  const showsNothing = query.kind === "select" && query.outputs.every(({ expr }) => expr.kind === "literal");
  return showsNothing || scopes.exists.some((use) => use.relation === relation);
}

/** Engines keep the order of what is read, where nothing is joined to it. A view or a function may have one. */
function mayComeSorted({ source }: Item): boolean {
  if (source.kind === "table") return !!source.table?.isView;
  return source.kind === "function" || mayBeSorted(source.relation);
}

/** In `WHERE a = 1 ${more} LIMIT`, the hole may hold the ORDER BY too. */
function endsInHole({ node }: Block): boolean {
  const last = node.kind === "select" ? (node.having ?? node.groupBy.at(-1) ?? node.where) : undefined;
  const tail = last?.kind === "and" || last?.kind === "or" ? last.operands.at(-1) : undefined;
  return tail?.kind === "hole" || (node.kind === "select" && node.groupBy.some(({ kind }) => kind === "hole"));
}

function mayBeSorted({ query, branches }: Relation): boolean {
  if (query.kind === "values" || ("orderBy" in query && query.orderBy.length > 0)) return true;
  const [first] = branches;
  if (query.kind === "set")
    return branches.some(({ isOpen, node }) => isOpen || (node.kind === "select" && node.orderBy.length > 0));
  return !!first && (first.isOpen || endsInHole(first) || (!!first.items[0] && mayComeSorted(first.items[0])));
}

/** Whether rows that agree in `known` are one row of the result. */
function areSettledBy(known: readonly Expr[], block: Block, select: Select, { scopes, rows }: Facts): boolean {
  const bound = heldAtOneValue(known, scopes);
  const { isPinned } = rows.pins(block, () => false, bound);
  const distinctOutputs = select.distinct ? select.outputs.map(({ expr }) => expr) : [];
  const identity = [select.distinctOn, select.groupBy, distinctOutputs].find(({ length }) => length > 0);
  const question = rows.question(block, () => false);
  const isSettled = (expr: Expr): boolean => !certainColumn(expr, scopes) || !!valueOf(expr, bound, question);
  return block.items.every(isPinned) || !!identity?.every(isSettled);
}

/** Only where the schema shows every key, and the order is all known. */
function hasTies(block: Block, select: Select, facts: Facts): boolean {
  const order = select.orderBy.map((term) => byPosition(term, select));
  const isUnknown = (expr: Expr): boolean =>
    contains(expr, ({ kind }) => kind === "hole" || kind === "star") && expr.kind !== "call";
  const isWhole = (item: Item): boolean => !!tableOf(item)?.isComplete && !tableOf(item)?.isView;
  if (!block.items.every(isWhole) || mayHaveAnyCondition(block) || order.some(isUnknown)) return false;
  return !areSettledBy(order, block, select, facts);
}

function tiebreakOf({ items: [only, other] }: Block, select: Select): string | undefined {
  if (!only || other || !isTable(only) || select.distinct || isGrouped(select)) return undefined;
  return primaryKeyOf(only.source.table)
    ?.map((column) => qualified(only, column))
    .join(", ");
}

function faultOf(relation: Relation, facts: Facts): UnstablePage["fault"] | undefined {
  const {
    query,
    branches: [block],
  } = relation;
  if (query.kind !== "select" || !block) return mayBeSorted(relation) ? undefined : "no-order";
  if (hasOneRowByShape({ ...query, limit: undefined })) return undefined;
  if (query.orderBy.length > 0) return hasTies(block, query, facts) ? "ties" : undefined;
  // MariaDB, and MySQL before 8, sort by GROUP BY.
  const isSortedByGroups = query.groupBy.length > 0 && isMysql(facts.surroundings.database.dialect);
  const hasOneRow =
    !mayHaveAnyCondition(block) && areSettledBy([], block, { ...query, distinct: false, groupBy: [] }, facts);
  return isSortedByGroups || hasOneRow || mayBeSorted(relation) ? undefined : "no-order";
}

/** An order that the code adds on a condition is usually there, and `LIMIT 1 OFFSET 1` asks for any second row. */
function mayBeMeant(query: Query & Paging, { surroundings }: Facts): boolean {
  const { limit, offset } = query;
  const isAnyOtherRow = offset?.kind === "literal" && limit?.kind === "literal" && limit.value === "1";
  return (
    isAnyOtherRow ||
    (surroundings.isVariant && !!surroundings.variants?.some(({ text }) => /\border\s+by\b/i.test(text)))
  );
}

export function unstablePages(facts: Facts): UnstablePage[] {
  const pages: UnstablePage[] = [];
  for (const [query, relation] of facts.scopes.relations) {
    if (!("offset" in query) || !query.offset || !skipsRows(query.offset) || isOnlyCounted(relation, facts)) continue;
    const fault = faultOf(relation, facts);
    if (!fault) continue;
    const [block] = relation.branches;
    const tiebreak = block && query.kind === "select" ? tiebreakOf(block, query) : undefined;
    pages.push({
      offset: query.offset,
      fault,
      query,
      tiebreak,
      isDoubtful: fault === "ties" || mayBeMeant(query, facts),
    });
  }
  return pages;
}
