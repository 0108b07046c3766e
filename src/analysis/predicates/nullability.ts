import { columnOf } from "../../catalog/table.ts";
import { memo } from "../../source/memo.ts";
import type { Expr, In, Query } from "../../syntax/ast.ts";
import { isAggregate } from "../../syntax/shape.ts";
import { isInside } from "../../syntax/span.ts";
import { contains, partsWhere, withoutCasts } from "../../syntax/walk.ts";
import { originsAt, originsOf, type Origin } from "../scopes/columns.ts";
import { certainColumn, mayHaveAnyCondition, readsColumn, type Column } from "../scopes/reads.ts";
import {
  tableOf,
  type Block,
  type Condition,
  type Item,
  type JoinedItems,
  type Relation,
  type Scopes,
} from "../scopes/scope.ts";
import { rejectsNull, rejectsNullRows } from "./null-rejection.ts";
import { filteredBy } from "./outer-joins.ts";

/** Where a null comes from. */
export type NullSource =
  { readonly kind: "schema" | "outer join"; readonly column: Column } | { readonly kind: "literal" };

/** A branch of a query that may give null. `output` is undefined under a star. */
export interface NullableBranch {
  readonly block: Block;
  readonly output: Expr | undefined;
  readonly source: NullSource;
}

function isOptionalIn({ node: { type }, left, right }: JoinedItems, item: Item): boolean {
  if (right.includes(item)) return type === "left" || type === "full";
  return left.includes(item) && (type === "right" || type === "full");
}

/** Syntax whose outcome for a null is not modelled. */
function isUnfamiliar(expr: Expr): boolean {
  if (expr.kind === "opaque") return expr.operator === "case" || expr.operator === "other";
  if (expr.kind === "comparison") return !!expr.isNullSafe;
  return expr.kind === "call" || expr.kind === "exists" || expr.kind === "subquery";
}

/** Unknown text, NATURAL and QUALIFY may test any column. */
function hasUnseenFilter(block: Block): boolean {
  const { node, joins } = block;
  const hasExtras = node.kind === "select" && node.extras.length > 0;
  return hasExtras || mayHaveAnyCondition(block) || joins.some((join) => join.node.natural);
}

function isEveryGroupKept({ node }: Block): boolean {
  return node.kind === "select" && node.groupBy.length > 0 && !node.having;
}

/** An output, and in VALUES those below it. */
function outputsLike(output: Expr, { node }: Block): Expr[] {
  if (node.kind !== "values") return [output];
  const position = node.rows[0]?.indexOf(output) ?? -1;
  return node.rows.flatMap((row) => row[position] ?? []);
}

/** A join's null rows are made after its own ON, and after the joins inside it. */
function comesBefore({ join }: Condition, { node }: JoinedItems): boolean {
  return !!join && isInside(join.node, node);
}

/** Finds the nulls that a query can be shown to give. Whatever is not known gives none. */
class Nulls {
  private readonly scopes: Scopes;
  // A chain of CTEs that each read the one before twice would otherwise take exponential time.
  private readonly known = new Map<Item, Map<string, NullSource | undefined>>();

  constructor(scopes: Scopes) {
    this.scopes = scopes;
  }

  branchesOf(query: Query, originsIn: (block: Block) => Origin[]): NullableBranch[] {
    if (query.kind !== "set")
      return (this.scopes.relations.get(query)?.branches ?? []).flatMap((block) =>
        this.ofBlock(block, originsIn(block)),
      );
    const [first = [], ...others] = query.branches.map((branch) => this.branchesOf(branch, originsIn));
    if (query.operator === "intersect") return others.every((other) => other.length > 0) ? first : [];
    // EXCEPT takes two nulls for equal.
    if (query.operator === "except") return others.every((other) => other.length === 0) ? first : [];
    return [first, ...others].flat();
  }

  private ofBlock(block: Block, [origin, other]: readonly Origin[]): NullableBranch[] {
    if (!origin || other || hasUnseenFilter(block)) return [];
    if ("item" in origin) {
      const source = this.ofColumn({ item: origin.item, name: origin.column });
      return source ? [{ block, output: undefined, source }] : [];
    }
    return outputsLike(origin.expr, block).flatMap((output) => {
      const source = this.ofExpr(output, block);
      return source ? { block, output, source } : [];
    });
  }

  private ofExpr(written: Expr, block: Block): NullSource | undefined {
    const expr = withoutCasts(written);
    if (expr.kind === "literal") return expr.value === "null" && expr.type === "null" ? { kind: "literal" } : undefined;
    // These are null for a group that has nothing but nulls.
    if (isAggregate(expr) && /^(min|max)$/.test(expr.name) && expr.extras.length === 0)
      return expr.args[0] && isEveryGroupKept(block) ? this.ofExpr(expr.args[0], block) : undefined;
    for (const part of partsWhere([expr], (each) => each.kind === "column")) {
      const column = certainColumn(part, this.scopes);
      // As a condition, an expression rejects a null if it is then null itself.
      const passesOn = column?.item.block === block && !isTruthValue(expr) && rejectsNull(expr, column, this.scopes);
      const source = passesOn ? this.ofColumn(column) : undefined;
      if (source) return source;
    }
    return undefined;
  }

  private ofColumn(column: Column): NullSource | undefined {
    const { item, name } = column;
    const { node, joins, conditions } = item.block;
    if (node.kind === "select" && node.having && this.mayReject(node.having, column)) return undefined;
    const filters = conditions.filter((each) => filteredBy(each, item.block, this.scopes).includes(item));
    if (joins.some((join) => this.leavesNull(join, item, filters))) return { kind: "outer join", column };
    if (filters.some(({ expr }) => this.mayReject(expr, column))) return undefined;

    const answers = memo(this.known, item, () => new Map<string, NullSource | undefined>());
    return memo(answers, name, () => this.ofSource(column));
  }

  /** Whether the join fills the item with nulls, and no later condition may throw those rows away. */
  private leavesNull(join: JoinedItems, item: Item, filters: readonly Condition[]): boolean {
    const side = join.right.includes(item) ? join.right : join.left;
    const mayDrop = ({ expr }: Condition): boolean =>
      rejectsNullRows(expr, side, this.scopes) || side.some((each) => this.hides(expr, each, undefined));
    return isOptionalIn(join, item) && !filters.some((filter) => !comesBefore(filter, join) && mayDrop(filter));
  }

  private mayReject(condition: Expr, column: Column): boolean {
    return rejectsNull(condition, column, this.scopes) || this.hides(condition, column.item, column.name);
  }

  /** Whether the condition reads the column, or any of the item's, in a way whose outcome is not known. */
  private hides(condition: Expr, item: Item, column: string | undefined): boolean {
    return contains(condition, (part) => isUnfamiliar(part) && readsColumn(part, item, column, this.scopes));
  }

  private ofSource(column: Column): NullSource | undefined {
    const { item, name } = column;
    const { source } = item;
    if (source.kind === "query")
      return this.branchesOf(source.relation.query, (branch) => originsOf(source, branch, name))[0]?.source;
    const table = tableOf(item);
    const isShown = !!table?.isComplete && !table.isView && item.node.columnAliases.length === 0;
    const definition = isShown ? columnOf(table, name) : undefined;
    return definition?.isNotNull === false && !definition.hasNullCheck ? { kind: "schema", column } : undefined;
  }
}

function isTruthValue(expr: Expr): boolean {
  return expr.kind !== "column" && expr.kind !== "call" && !(expr.kind === "opaque" && expr.operator === "other");
}

/** `IN (SELECT …)` or `= ANY (ARRAY(SELECT …))`. */
function subqueryOf({ list: [only, other] }: In, scopes: Scopes): Relation | undefined {
  const inner = only?.kind === "call" && only.name === "array" ? only.args[0] : only;
  return inner?.kind === "subquery" && !other ? scopes.relations.get(inner.query) : undefined;
}

/** The branches of an IN's subquery that may give null. */
export function nullableMembers(test: In, scopes: Scopes): NullableBranch[] {
  // A row with a null still differs from most others.
  const relation = test.left.kind === "row" ? undefined : subqueryOf(test, scopes);
  return relation ? new Nulls(scopes).branchesOf(relation.query, (block) => originsAt(block, 0, undefined)) : [];
}
