import type { Expr } from "../../syntax/ast.ts";
import { withoutCasts } from "../../syntax/walk.ts";
import { originsOf } from "../scopes/columns.ts";
import {
  ANONYMOUS,
  columnIn,
  conjunctsIn,
  isNeverTrue,
  mayHaveAnyCondition,
  valueName,
  type Column,
} from "../scopes/reads.ts";
import type { Item, Scopes } from "../scopes/scope.ts";
import { Partition } from "./partition.ts";

/** Where a statement may equate any column of an item with anything. */
const ANYTHING = "*";

/** Which columns and values a statement holds equal. */
export class Equalities {
  private readonly partition = new Partition<string>();
  private readonly scopes: Scopes;
  private readonly ids = new Map<Item, number>();
  private readonly traced = new Set<string>();

  constructor(scopes: Scopes) {
    this.scopes = scopes;
    for (const block of scopes.root.blocks) {
      if (mayHaveAnyCondition(block))
        for (const item of block.items) this.partition.join([this.slot({ item, name: ANYTHING }), ANYTHING]);
    }
    const conditions = scopes.root.blocks.flatMap(conjunctsIn);
    // What one OR shows may make the branches of another agree.
    for (let before = -1; before !== this.partition.joins;) {
      before = this.partition.joins;
      this.addAll(conditions, this.partition);
    }
  }

  /** Whether the columns are equal, or may be through a `?` or unknown text. */
  mayBeEqual(a: Column, b: Column): boolean {
    const { partition } = this;
    const [first, second] = [this.slot(a), this.slot(b)];
    const isFree = ({ item }: Column): boolean => partition.together(this.slot({ item, name: ANYTHING }), ANYTHING);
    const hasValue = (slot: string): boolean => [...this.values].some((value) => partition.together(slot, value));
    const isAnonymous = (slot: string): boolean => partition.together(slot, ANONYMOUS);
    return (
      partition.together(first, second) ||
      isFree(a) ||
      isFree(b) ||
      (isAnonymous(first) && hasValue(second)) ||
      (isAnonymous(second) && hasValue(first))
    );
  }

  /** Whether the column certainly equals the expression. */
  holds(column: Column, expr: Expr): boolean {
    return this.termsOf(expr).some((term) => term !== ANONYMOUS && this.partition.together(term, this.slot(column)));
  }

  private readonly values = new Set<string>();

  private slot({ item, name }: Column): string {
    if (!this.ids.has(item)) this.ids.set(item, this.ids.size);
    const slot = `${this.ids.get(item)}.${name}`;
    const { source } = item;
    if (source.kind !== "query" || this.traced.has(slot)) return slot;
    // A derived table's column is the column that it selects.
    this.traced.add(slot);
    for (const branch of source.relation.branches) {
      const origins =
        name === ANYTHING
          ? branch.items.map((inner) => ({ item: inner, column: name }))
          : originsOf(source, branch, name);
      const terms = origins.flatMap((origin) =>
        "expr" in origin ? this.termsOf(origin.expr) : [this.slot({ item: origin.item, name: origin.column })],
      );
      this.partition.join([slot, ...terms]);
    }
    return slot;
  }

  private termsOf(expr: Expr): string[] {
    const column = columnIn(withoutCasts(expr), this.scopes);
    if (column)
      return column.items
        .map((item) => this.slot({ item, name: column.name ?? ANYTHING }))
        .concat(column.name ? [] : [ANYTHING]);
    const value = valueName(expr, this.scopes) ?? (expr.kind === "subquery" ? ANONYMOUS : undefined);
    if (value !== undefined) this.values.add(value);
    return value === undefined ? [] : [value];
  }

  private equate(left: Expr, right: Expr, partition: Partition<string>): void {
    if (left.kind === "row" && right.kind === "row") {
      for (const [index, item] of left.items.entries()) this.equate(item, right.items[index] ?? item, partition);
      return;
    }
    const terms = [...this.termsOf(left), ...this.termsOf(right)];
    const unknown = [left, right].filter((side) => this.scopes.references.get(side)?.kind === "unknown");
    // An unknown side may be the other table's key.
    const open =
      unknown.length > 0 ? this.scopes.root.uses.find(({ node }) => node === unknown[0])?.scope.items : undefined;
    for (const item of open ?? []) partition.join([this.slot({ item, name: ANYTHING }), ANYTHING]);
    partition.join(terms);
  }

  private addAll(conjuncts: readonly Expr[], partition: Partition<string>): void {
    for (const isOr of [false, true])
      for (const expr of conjuncts) if ((expr.kind === "or") === isOr) this.add(expr, partition);
  }

  private add(expr: Expr, partition: Partition<string>): void {
    if (expr.kind === "and") this.addAll(expr.operands, partition);
    else if (expr.kind === "or")
      partition.joinWhereAllAgree(
        expr.operands.filter((branch) => !isNeverTrue(branch)),
        (branch, copy) => this.add(branch, copy),
      );
    else if (expr.kind === "comparison" && expr.operator === "=") this.equate(expr.left, expr.right, partition);
    else if (expr.kind === "in" && expr.source === "list" && expr.list.length === 1)
      this.equate(expr.left, expr.list[0] ?? expr.left, partition);
  }
}
