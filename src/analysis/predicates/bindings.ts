import type { Call, Expr, Opaque } from "../../syntax/ast.ts";
import { isGrouped } from "../../syntax/shape.ts";
import { conjunctsOf, operandsOf, withoutCasts } from "../../syntax/walk.ts";
import { certainColumn, columnIn, hasPredicateHole, isNeverTrue } from "../scopes/reads.ts";
import type { Block, Condition, Item, Relation, Scopes } from "../scopes/scope.ts";
import { filteredBy } from "./outer-joins.ts";

/** What a column is known to equal. */
export interface Binding {
  readonly values: readonly Expr[];
  /** It is one of several values. */
  readonly isMany: boolean;
  /** Set only where tenants are asked about. */
  readonly tie?: Tie | undefined;
  /** What the column was first found to equal, if this took its place by a stronger tie. */
  readonly first?: Binding | undefined;
}

/** How much a value says of a tenant: nothing, that it is some value of theirs, or that it names one of their rows. */
export const TIE = { none: 0, value: 1, row: 2 } as const;

export type Tie = (typeof TIE)[keyof typeof TIE];

/** What holds whichever of the bindings applies. */
export function weakestTie(bindings: readonly (Binding | undefined)[]): Tie {
  return bindings.reduce<Tie>((least, each) => Math.min(least, each?.tie ?? TIE.none) as Tie, TIE.row);
}

function saysMore(binding: Binding, known: Binding): boolean {
  const gain = (binding.tie ?? TIE.none) - (known.tie ?? TIE.none);
  return gain > 0 || (gain === 0 && known.isMany && !binding.isMany);
}

/** Stands for every column of an item, where unknown text may have bound any. */
export const ANY_COLUMN = "*";

/** The columns that conditions bind. One OR branch's bindings are a layer over those that hold outside it. */
export class Bound {
  /** Grows with each new binding, so that a caller can tell when nothing more is found. */
  size = 0;
  readonly own = new Map<Item, Map<string, Binding>>();
  private readonly below: Bound | undefined;

  constructor(below?: Bound) {
    this.below = below;
  }

  get(item: Item, column: string): Binding | undefined {
    const columns = this.own.get(item);
    const own = columns?.get(column) ?? columns?.get(ANY_COLUMN);
    return own ?? this.below?.get(item, column);
  }

  /** What the statement itself compares the column with, before ties lead further. */
  firstOf(item: Item, column: string): Binding | undefined {
    const binding = this.get(item, column);
    return binding?.first ?? binding;
  }

  /** What holds outside every OR. */
  get lowest(): Bound {
    return this.below?.lowest ?? this;
  }

  columnsOf(item: Item): string[] {
    return [...(this.below?.columnsOf(item) ?? []), ...(this.own.get(item)?.keys() ?? [])];
  }

  set(item: Item, column: string, binding: Binding): void {
    const known = this.get(item, column);
    if (known && !saysMore(binding, known)) return;
    const kept = binding.tie ? { ...binding, first: known?.first ?? known } : binding;
    this.own.set(item, (this.own.get(item) ?? new Map<string, Binding>()).set(column, kept));
    this.size++;
  }
}

/** The columns among these expressions, each held at one value, as they are within one group. */
export function heldAtOneValue(exprs: readonly Expr[], scopes: Scopes): Bound {
  const bound = new Bound();
  for (const expr of exprs) {
    const column = certainColumn(expr, scopes);
    if (column) bound.set(column.item, column.name, { values: [expr], isMany: false });
  }
  return bound;
}

/** What counts as a value differs with the question: is the shard known, or is the row? */
export interface Question {
  readonly scopes: Scopes;
  /** Whether a list of values binds a column. */
  readonly allowsMany: boolean;
  /** Whether a cast of a column still binds it. */
  readonly seesThroughCasts: boolean;
  /** If all of an item's columns count as values, whether they may be several. */
  settled(item: Item, bound: Bound): "one" | "many" | undefined;
  isValue(subquery: Relation, bound: Bound): boolean;
  /** Whether this test of a column binds it, as a list of values would. */
  readonly takesRange?: ((item: Item, column: string, test: Opaque["operator"]) => boolean) | undefined;
  /** Adds what a call, or a test such as IS NULL, binds. */
  readonly bindTest?: ((test: Call | Opaque, targets: readonly Item[], bound: Bound) => void) | undefined;
  /** The value of an expression that has no operands, if it is tied to a tenant. */
  readonly tieOf?: ((expr: Expr, bound: Bound, question: Question) => Binding | undefined) | undefined;
  /** Called when an OR branch has been read, before the branches are compared. */
  afterBranch?(bound: Bound): void;
}

/** The expression's value, if all that it reads is known. */
export function valueOf(expr: Expr, bound: Bound, question: Question, followsBindings = true): Binding | undefined {
  const reference = question.scopes.references.get(expr);
  if (reference?.kind === "alias") return valueOf(reference.output.expr, bound, question);
  const operands = operandsOf(expr);
  const tied = operands.length === 0 ? question.tieOf?.(expr, bound, question) : undefined;
  if (tied) return tied;
  if (reference?.kind === "column") {
    for (const item of reference.items) {
      const binding = followsBindings ? bound.get(item, reference.name ?? ANY_COLUMN) : undefined;
      const settled = binding ? undefined : question.settled(item, bound);
      if (binding || settled) return binding ?? { values: [expr], isMany: settled === "many" };
    }
    return undefined;
  }
  if (expr.kind === "subquery" || expr.kind === "exists") {
    const relation = question.scopes.relations.get(expr.query);
    return relation && question.isValue(relation, bound) ? { values: [expr], isMany: false } : undefined;
  }
  let isMany = false;
  let tie: Tie = TIE.none;
  for (const operand of operands) {
    const value = valueOf(operand, bound, question, followsBindings);
    if (!value) return undefined;
    isMany ||= value.isMany;
    if (value.tie) tie = expr.kind === "cast" ? value.tie : TIE.value;
  }
  return { values: [expr], isMany, tie };
}

/** Branches pass one long list around, so a list is shared where it can be, and never taken twice. */
function valuesOf(bindings: readonly Binding[]): readonly Expr[] {
  const lists = [...new Set(bindings.map(({ values }) => values))];
  return lists.length === 1 && lists[0] ? lists[0] : lists.flat();
}

function bindToAny(
  written: Expr,
  values: readonly Expr[],
  isMany: boolean,
  targets: readonly Item[],
  bound: Bound,
  question: Question,
): void {
  const left = question.seesThroughCasts ? withoutCasts(written) : written;
  if (left.kind === "row") {
    for (const [index, item] of left.items.entries()) {
      bindToAny(
        item,
        values.map((value) => (value.kind === "row" ? (value.items[index] ?? value) : value)),
        isMany,
        targets,
        bound,
        question,
      );
    }
    return;
  }
  const isUnknown = question.scopes.references.get(left)?.kind === "unknown";
  const column = columnIn(left, question.scopes);
  const items = isUnknown ? targets : (column?.items.filter((item) => targets.includes(item)) ?? []);
  if (items.length === 0) return;
  const found = values.map((value) => valueOf(value, bound, question, !isUnknown));
  if (!found.every((binding) => binding !== undefined)) return;
  const binding = {
    values: valuesOf(found),
    isMany: isMany || found.some((each) => each.isMany),
    tie: weakestTie(found),
  };
  if (question.allowsMany || !binding.isMany)
    for (const item of items) bound.set(item, column?.name ?? ANY_COLUMN, binding);
}

function bindRange(test: Opaque, targets: readonly Item[], bound: Bound, question: Question): void {
  const [left, ...limits] = test.operands;
  const column = test.isPlain && left ? columnIn(left, question.scopes) : undefined;
  const name = column?.name;
  if (!column || name === undefined || !question.takesRange) return;
  const hasNoPrefix = test.operator === "like" && limits[0]?.kind === "literal" && /^[%_]/.test(limits[0].value);
  if (hasNoPrefix || !limits.every((limit) => valueOf(limit, bound, question))) return;
  for (const item of column.items)
    if (targets.includes(item) && question.takesRange(item, name, test.operator))
      bound.set(item, name, { values: [test], isMany: true });
}

/** Equal for two mentions of one literal or parameter. */
function identityOf(value: Expr): unknown {
  if (value.kind === "literal") return value.value;
  return value.kind === "param" ? value.name : value;
}

function bindOr(branches: readonly Expr[], targets: readonly Item[], bound: Bound, question: Question): void {
  const layers = branches
    .filter((branch) => !isNeverTrue(branch))
    .map((branch) => {
      const layer = new Bound(bound);
      bind(branch, targets, layer, question);
      question.afterBranch?.(layer);
      return layer;
    });
  const sample = layers.find(({ own }) => ![...own.values()].some((columns) => columns.has(ANY_COLUMN))) ?? layers[0];
  for (const [item, columns] of sample?.own ?? []) {
    for (const column of columns.keys()) {
      const found = layers.map((layer) => layer.get(item, column));
      if (!found.every((binding) => binding !== undefined)) continue;
      const values = valuesOf(found);
      const isMany = new Set(values.map(identityOf)).size > 1 || found.some((binding) => binding.isMany);
      if (question.allowsMany || !isMany)
        bound.set(item, column, { values: isMany ? values : values.slice(0, 1), isMany, tie: weakestTie(found) });
    }
  }
}

/** Each nested OR is read once, which keeps the time linear in the depth. */
function bindAnd(conjuncts: readonly Expr[], targets: readonly Item[], bound: Bound, question: Question): void {
  const isNested = (expr: Expr): boolean => expr.kind === "or" || expr.kind === "exists";
  const bindSimple = (): void =>
    repeatUntilStable(bound, () => conjuncts.forEach((expr) => isNested(expr) || bind(expr, targets, bound, question)));
  bindSimple();
  const before = bound.size;
  for (const expr of conjuncts) if (isNested(expr)) bind(expr, targets, bound, question);
  if (bound.size > before) bindSimple();
}

/** Adds the columns of `targets` that a true condition binds. It never expands AND and OR to a normal form. */
export function bind(expr: Expr, targets: readonly Item[], bound: Bound, question: Question): void {
  switch (expr.kind) {
    case "and":
      return bindAnd(expr.operands, targets, bound, question);
    case "or":
      return bindOr(expr.operands, targets, bound, question);
    case "exists": {
      // What the subquery's WHERE says of the outer row holds for the outer row.
      const [only, other] = question.scopes.relations.get(expr.query)?.branches ?? [];
      if (only?.node.kind !== "select" || other || isGrouped(only.node)) return;
      // Unknown text in there may filter the subquery's rows, but is not taken to filter the outer ones.
      const known = conjunctsOf(only.node.where).filter((part) => !hasPredicateHole(part));
      return bindAnd(known, targets, bound, question);
    }
    case "comparison":
      if (expr.operator !== "=") break;
      bindToAny(expr.left, [expr.right], false, targets, bound, question);
      bindToAny(expr.right, [expr.left], false, targets, bound, question);
      break;
    case "in":
      bindToAny(expr.left, expr.list, expr.source !== "list" || expr.list.length > 1, targets, bound, question);
      break;
    case "opaque":
      bindRange(expr, targets, bound, question);
      question.bindTest?.(expr, targets, bound);
      break;
    case "call":
      question.bindTest?.(expr, targets, bound);
      break;
    default:
  }
  if (hasPredicateHole(expr))
    for (const item of targets) bound.set(item, ANY_COLUMN, { values: [expr], isMany: false });
}

export function repeatUntilStable(bound: Bound, step: () => void): void {
  for (let before = -1; before !== bound.size;) {
    before = bound.size;
    step();
  }
}

/** Whether the block can give no row, as when a builder writes `1 = 0` for an empty list. */
function givesNoRow({ node, conditions }: Block): boolean {
  const hasLimitZero = node.kind === "select" && node.limit?.kind === "literal" && node.limit.value === "0";
  const isFilter = ({ join }: Condition): boolean => !join && node.kind !== "merge";
  return hasLimitZero || conditions.some((condition) => isFilter(condition) && isNeverTrue(condition.expr));
}

/** One pass over a block's conditions. */
export function bindBlock(
  block: Block,
  bound: Bound,
  question: Question,
  targetsOf = (condition: Condition) => filteredBy(condition, block, question.scopes),
): void {
  if (block.isOpen || givesNoRow(block))
    for (const item of block.items) bound.set(item, ANY_COLUMN, { values: [], isMany: false });
  for (const condition of block.conditions) bind(condition.expr, targetsOf(condition), bound, question);
}
