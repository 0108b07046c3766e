import { columnOf } from "../../catalog/table.ts";
import type { Expr, In, Query } from "../../syntax/ast.ts";
import { contains, partsWhere, withoutCasts } from "../../syntax/walk.ts";
import { originsAt, originsOf, type Origin } from "../scopes/columns.ts";
import { certainColumn, mayHaveAnyCondition, readsColumn, type Column } from "../scopes/reads.ts";
import { tableOf, type Block, type Item, type JoinedItems, type Relation, type Scopes } from "../scopes/scope.ts";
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

/** The blocks all of whose rows a query gives. INTERSECT and EXCEPT may take a null away again. */
function unitedBlocks(query: Query, scopes: Scopes): readonly Block[] {
  if (query.kind !== "set") return scopes.relations.get(query)?.branches ?? [];
  return query.operator.startsWith("union") ? query.branches.flatMap((branch) => unitedBlocks(branch, scopes)) : [];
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

/** Finds the nulls that a query can be shown to give. Whatever is not known gives none. */
class Nulls {
  private readonly scopes: Scopes;
  // A chain of CTEs that each read the one before twice would otherwise take exponential time.
  private readonly known = new Map<Item, Map<string, NullSource | undefined>>();

  constructor(scopes: Scopes) {
    this.scopes = scopes;
  }

  branchesOf({ query }: Relation, originsIn: (block: Block) => Origin[]): NullableBranch[] {
    return unitedBlocks(query, this.scopes).flatMap((block) => {
      const [origin, other] = originsIn(block);
      const { node, joins } = block;
      const hasUnseenFilter =
        mayHaveAnyCondition(block) ||
        joins.some((join) => join.node.natural) ||
        (node.kind === "select" && node.extras.length > 0);
      if (!origin || other || hasUnseenFilter) return [];
      const output = "expr" in origin ? origin.expr : undefined;
      const source =
        "expr" in origin ? this.ofExpr(origin.expr, block) : this.ofColumn({ item: origin.item, name: origin.column });
      return source ? { block, output, source } : [];
    });
  }

  private ofExpr(written: Expr, block: Block): NullSource | undefined {
    const expr = withoutCasts(written);
    if (expr.kind === "literal") return expr.value === "null" && expr.type === "null" ? { kind: "literal" } : undefined;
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
    const { block } = item;
    const guards = block.conditions.filter(({ expr }) => this.mayReject(expr, column));
    const filters = guards.filter((guard) => filteredBy(guard, block, this.scopes).includes(item));
    if (block.node.kind === "select" && block.node.having && this.mayReject(block.node.having, column))
      return undefined;

    // A join's null rows are made after its own ON, and after the joins inside it.
    const isFilled = block.joins.some(
      (join) =>
        isOptionalIn(join, item) &&
        !this.isInner(join, item) &&
        filters.every(
          (filter) => filter.join && filter.join.node.start >= join.node.start && filter.join.node.end <= join.node.end,
        ),
    );
    if (isFilled) return { kind: "outer join", column };
    if (filters.length > 0) return undefined;

    const answers = this.known.get(item) ?? new Map<string, NullSource | undefined>();
    this.known.set(item, answers);
    if (!answers.has(name)) answers.set(name, this.ofSource(column));
    return answers.get(name);
  }

  /** Whether a later condition may throw away the join's null rows, by any of their columns. */
  private isInner(join: JoinedItems, item: Item): boolean {
    const { block } = item;
    const side = join.right.includes(item) ? join.right : join.left;
    const later = block.conditions.filter((each) => !each.join || each.join.node.end > join.node.end);
    return later.some(
      (condition) =>
        filteredBy(condition, block, this.scopes).includes(item) && rejectsNullRows(condition.expr, side, this.scopes),
    );
  }

  private mayReject(condition: Expr, column: Column): boolean {
    const hides = (part: Expr): boolean =>
      isUnfamiliar(part) && readsColumn(part, column.item, column.name, this.scopes);
    return rejectsNull(condition, column, this.scopes) || contains(condition, hides);
  }

  private ofSource(column: Column): NullSource | undefined {
    const { item, name } = column;
    const { source } = item;
    if (source.kind === "query")
      return this.branchesOf(source.relation, (branch) => originsOf(source, branch, name))[0]?.source;
    const table = tableOf(item);
    const isShown = !!table?.isComplete && !table.isView && item.node.columnAliases.length === 0;
    return isShown && columnOf(table, name)?.isNotNull === false ? { kind: "schema", column } : undefined;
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
  return relation ? new Nulls(scopes).branchesOf(relation, (block) => originsAt(block, 0, undefined)) : [];
}
