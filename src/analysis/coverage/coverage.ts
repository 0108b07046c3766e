import { groupedBy } from "../../source/group-by.ts";
import { memo } from "../../source/memo.ts";
import type { Expr, Query } from "../../syntax/ast.ts";
import { byPosition, isGrouped, membersOf } from "../../syntax/shape.ts";
import { contains } from "../../syntax/walk.ts";
import {
  ANY_COLUMN,
  bindBlock,
  Bound,
  repeatUntilStable,
  valueOf,
  type Binding,
  type Question,
} from "../predicates/bindings.ts";
import { filteredBy } from "../predicates/outer-joins.ts";
import { originsAt, originsOf, throughStars, type Origin } from "../scopes/columns.ts";
import { columnIn } from "../scopes/reads.ts";
import type { Block, ColumnReference, Condition, Item, Relation, Scopes } from "../scopes/scope.ts";

/** Marks, inside an OR branch, that an item is covered there. No column can have this name. */
export const SOME_KEY = " key";

/** What it takes for a table to be covered: that its shard is known, or its tenant. */
export interface Goal extends Pick<Question, "seesThroughCasts" | "takesRange" | "bindTest" | "tieOf"> {
  /** Whether it is a table that is in need of cover. */
  concerns(item: Item): boolean;
  /** Whether a value for this column may help to cover the item. */
  isKey(item: Item, column: string): boolean;
  /** The binding that covers a table, if one does. */
  coverOf(item: Item, bound: Bound): Binding | undefined;
  /** Whether the branches of an OR may each cover the item in another way. */
  mixesKeys(item: Item): boolean;
  /** The columns of the statement's tables that a view's reader could filter by. */
  keyColumns(): readonly string[];
  afterPass?(bound: Bound): void;
}

function columnBehind(origin: Origin, scopes: Scopes): Pick<ColumnReference, "items" | "name"> | undefined {
  return "expr" in origin ? columnIn(origin.expr, scopes) : { items: [origin.item], name: origin.column };
}

/** Whether a filter on what a block gives can be applied to what it reads, without changing the result. */
function letsThrough({ node }: Block, origin: Origin, scopes: Scopes): boolean {
  if (node.kind !== "select" || node.limit || node.offset) return false;
  const column = columnBehind(origin, scopes);
  const isAmong = (exprs: readonly Expr[]): boolean =>
    exprs.some((expr) => {
      const other = columnIn(byPosition(expr, node), scopes);
      return !!other && other.name === column?.name && other.items.some((item) => column?.items.includes(item));
    });
  const crossesWindow = [...node.outputs.map(({ expr }) => expr), ...node.extras].some((expr) =>
    contains(expr, (part) => part.kind === "call" && !!part.partition && !isAmong(part.partition)),
  );
  return (
    !crossesWindow &&
    (!isGrouped(node) || isAmong(node.groupBy)) &&
    (node.distinctOn.length === 0 || isAmong(node.distinctOn))
  );
}

function hasPaging(query: Query): boolean {
  return query.kind === "set" && (!!query.limit || !!query.offset || query.branches.some(hasPaging));
}

/** Finds the keys that a statement binds. Values flow along joins, into subqueries and out of them. */
export class Coverage {
  readonly bound = new Bound();
  private readonly scopes: Scopes;
  private readonly goal: Goal;
  private readonly question: Question;
  private covered = new Map<Relation, boolean>();

  constructor(scopes: Scopes, goal: Goal, isView: boolean) {
    this.scopes = scopes;
    this.goal = goal;
    this.question = {
      scopes,
      allowsMany: true,
      seesThroughCasts: goal.seesThroughCasts,
      takesRange: goal.takesRange,
      bindTest: goal.bindTest,
      tieOf: goal.tieOf,
      settled: (item, bound) => (this.isSource(item, bound) ? "many" : undefined),
      isValue: (relation) => this.isCovered(relation),
      afterBranch: (layer) => {
        for (const item of layer.own.keys()) {
          const binding = goal.mixesKeys(item) ? goal.coverOf(item, layer) : undefined;
          if (binding) layer.set(item, SOME_KEY, binding);
        }
      },
    };
    const { blocks } = scopes.root;
    const filtered = new Map<Condition, readonly Item[]>(
      blocks.flatMap((block) =>
        block.conditions.map((condition) => [condition, filteredBy(condition, block, scopes)] as const),
      ),
    );
    const derived = blocks.flatMap(({ items }) => items.filter(({ source }) => source.kind === "query"));
    const readers = [
      ...groupedBy(derived, ({ source }) => source.kind === "query" && source.relation).values(),
    ].reverse();
    if (isView) this.bindShownColumns();
    repeatUntilStable(this.bound, () => {
      this.covered = new Map();
      for (const block of blocks)
        bindBlock(block, this.bound, this.question, (condition) => filtered.get(condition) ?? []);
      for (const items of readers) this.pushDown(items);
      this.pushIntoMemberships();
      goal.afterPass?.(this.bound);
    });
  }

  valueOf(expr: Expr): Binding | undefined {
    return valueOf(expr, this.bound, this.question);
  }

  /** Whether any column of the item may serve as another table's key. */
  private isSource(item: Item, bound: Bound): boolean {
    const { source } = item;
    if (source.kind === "table") return !!this.goal.coverOf(item, bound);
    return source.kind === "function" || this.isCovered(source.relation);
  }

  private isCovered(relation: Relation): boolean {
    const needsNoCover = (item: Item): boolean => item.source.kind === "table" && !this.goal.concerns(item);
    const isCovered = ({ node, items }: Block): boolean =>
      node.kind === "insert" || items.every((item) => needsNoCover(item) || this.isSource(item, this.bound));
    return memo(this.covered, relation, () => relation.branches.every(isCovered));
  }

  private bindOrigins(branch: Block, origins: readonly Origin[], binding: Binding): void {
    for (const origin of origins.filter((each) => letsThrough(branch, each, this.scopes))) {
      const column = columnBehind(origin, this.scopes);
      for (const item of column?.items ?? [])
        if (item.block === branch) this.bound.set(item, column?.name ?? ANY_COLUMN, binding);
    }
  }

  /** Whoever reads a view can filter by any column that it shows, as by those of a derived table. */
  private bindShownColumns(): void {
    const { query, branches } = this.scopes.root;
    const keyColumns = [...new Set(this.goal.keyColumns())];
    for (const branch of hasPaging(query) ? [] : branches) {
      const listed = branch.node.kind === "select" ? branch.node.outputs : [];
      const starred = keyColumns.flatMap((column) => throughStars(branch, column));
      this.bindOrigins(branch, [...listed, ...starred], { values: [], isMany: true });
    }
  }

  /** A filter reaches into a derived table, or into a CTE if every item that reads the CTE has it. */
  private pushDown(readers: readonly Item[]): void {
    const [first] = readers;
    if (first?.source.kind !== "query" || first.source.isRecursion || hasPaging(first.source.relation.query)) return;
    const { source } = first;
    const columns = new Set(readers.flatMap((item) => [...(this.bound.own.get(item)?.keys() ?? [])]));
    for (const column of columns) {
      const bindings = readers.map((item) => this.bound.get(item, column));
      const [binding] = bindings;
      if (!binding || bindings.includes(undefined)) continue;
      for (const branch of source.relation.branches) {
        if (column !== ANY_COLUMN) this.bindOrigins(branch, originsOf(source, branch, column), binding);
        else if (branch.node.kind === "select" && !branch.node.limit)
          for (const item of branch.items) this.bound.set(item, column, binding);
      }
    }
  }

  /** In `key IN (SELECT key …)`, the subquery need read only the keys that the left side can have. */
  private pushIntoMemberships(): void {
    for (const { left, isIn, relation } of this.scopes.memberships) {
      if (!isIn || hasPaging(relation.query)) continue;
      for (const [position, expr] of membersOf(left).entries()) {
        const column = columnIn(expr, this.scopes);
        const isKey = column?.items.some((item) => this.goal.isKey(item, column.name ?? ""));
        const binding = isKey || !column ? this.valueOf(expr) : undefined;
        if (binding)
          for (const branch of relation.branches)
            this.bindOrigins(branch, originsAt(branch, position, undefined), binding);
      }
    }
  }
}
