import { columnOf, holdsOneRow, isFixed, uniqueKeysOf } from "../../catalog/table.ts";
import { memo } from "../../source/memo.ts";
import { hasOneRowByShape, isAggregate, outputName } from "../../syntax/shape.ts";
import { partsWhere } from "../../syntax/walk.ts";
import { certainColumn, mayHaveAnyCondition, readsColumn } from "../scopes/reads.ts";
import { tableOf, type Block, type Item, type JoinedItems, type Relation, type Scopes } from "../scopes/scope.ts";
import { bind, bindBlock, Bound, repeatUntilStable, valueOf, type Question } from "./bindings.ts";

/** Which items of a block have at most one row, and which of their columns have one value. */
interface Pins {
  readonly bound: Bound;
  readonly isPinned: (item: Item) => boolean;
}

/** The columns by which SQLite and PostgreSQL address a row, though no definition names them. */
const ROW_ADDRESSES = ["rowid", "_rowid_", "oid", "ctid"];

function isAddressed(item: Item, bound: Bound): boolean {
  const table = tableOf(item);
  const isAddress = (name: string): boolean => !table || !columnOf(table, name);
  return (
    item.source.kind === "table" && ROW_ADDRESSES.some((name) => bound.own.get(item)?.has(name) && isAddress(name))
  );
}

/** Counts rows: none or one, or perhaps more. */
export class RowCounts {
  private readonly scopes: Scopes;
  private readonly single = new Map<Relation, boolean>();
  private readonly madeUp = new Map<Relation, boolean>();

  constructor(scopes: Scopes) {
    this.scopes = scopes;
  }

  /** Whether an item has at most one row before the block's own conditions apply. */
  hasOneRow({ source }: Item): boolean {
    if (source.kind === "query") return !source.isRecursion && this.givesOneRow(source.relation);
    return source.kind === "table" && !!source.table && holdsOneRow(source.table);
  }

  /** Whether an item multiplies nothing, or is there to multiply: a table function or a list of values. */
  isDeliberate(item: Item): boolean {
    const { source } = item;
    if (source.kind === "function" || this.hasOneRow(item)) return true;
    // A derived table that reads no table is a list of values, however it is written.
    return source.kind === "query" && this.isMadeUp(source.relation);
  }

  private isMadeUp(relation: Relation): boolean {
    return memo(this.madeUp, relation, () =>
      relation.branches.every(({ items }) => items.every((item) => this.isDeliberate(item))),
    );
  }

  private givesOneRow(relation: Relation): boolean {
    return memo(this.single, relation, () => hasOneRowByShape(relation.query) || this.isPinnedWhole(relation));
  }

  private isPinnedWhole({ query, branches: [block] }: Relation): boolean {
    if (!block || query.kind === "set" || query.kind === "values") return false;
    if (query.kind === "insert") {
      const source = query.source && this.scopes.relations.get(query.source);
      return !!source && this.givesOneRow(source);
    }
    const question = this.question(block, () => false);
    const { bound, isPinned } = this.pins(block);
    const groupBy = query.kind === "select" ? query.groupBy : [];
    return (
      block.isOpen ||
      block.items.every(isPinned) ||
      (groupBy.length > 0 && groupBy.every((expr) => expr.kind !== "literal" && valueOf(expr, bound, question)))
    );
  }

  /** Whether a condition, or an aggregate's own filter, may pick the item's rows by this column. */
  private isTested(item: Item, column: string): boolean {
    const { block } = item;
    const outputs = block.node.kind === "select" ? block.node.outputs.map(({ expr }) => expr) : [];
    const tests = [...block.conditions.map(({ expr }) => expr), ...partsWhere(outputs, isAggregate)];
    return mayHaveAnyCondition(block) || tests.some((expr) => readsColumn(expr, item, column, this.scopes));
  }

  /** The lists of columns that each identify one of an item's rows. */
  uniqueKeys(item: Item): (readonly string[])[] {
    const { source } = item;
    if (source.kind === "table") return uniqueKeysOf(source.table, (column) => this.isTested(item, column));
    const query = source.kind === "query" && source.columnNames.length === 0 ? source.relation.query : undefined;
    if (query?.kind !== "select" || query.groupBy.length === 0) return [];
    const key = query.groupBy.map((expr) => {
      const grouped = certainColumn(expr, this.scopes);
      const output =
        expr.kind === "literal"
          ? query.outputs[Number(expr.value) - 1]
          : query.outputs.find((each) => grouped && certainColumn(each.expr, this.scopes)?.name === grouped.name);
      return output && outputName(output)?.key;
    });
    return key.every((name) => name !== undefined) ? [key] : [];
  }

  question(block: Block, isGiven: (item: Item) => boolean): Question {
    const isPinned = (item: Item, bound: Bound): boolean =>
      item.block !== block ||
      isGiven(item) ||
      this.hasOneRow(item) ||
      isAddressed(item, bound) ||
      this.uniqueKeys(item).some((key) =>
        key.every((column) => bound.get(item, column) ?? isFixed(tableOf(item), column)),
      );
    return {
      scopes: this.scopes,
      allowsMany: false,
      seesThroughCasts: true,
      settled: (item, bound) => (isPinned(item, bound) ? "one" : undefined),
      isValue: () => true,
    };
  }

  /** Whether unique keys pin each item to a list of rows that the statement names. */
  areListed(block: Block, items: readonly Item[]): boolean {
    const question = { ...this.question(block, () => false), allowsMany: true, isValue: () => false };
    const bound = new Bound();
    repeatUntilStable(bound, () => bindBlock(block, bound, question, () => block.items));
    return items.every((item) => question.settled(item, bound));
  }

  /** Whether a LEFT JOIN's own ON picks one row by a unique key, so that it neither repeats nor drops a row. */
  isLookup(join: JoinedItems): boolean {
    return join.node.type === "left" && this.picksOneRow(join);
  }

  /** Whether a join's own ON keeps its right side to one row. */
  picksOneRow({ node, right: [item, other] }: JoinedItems): boolean {
    if (!node.on || !item || other) return false;
    const [bound, question] = [new Bound(), this.question(item.block, () => false)];
    bind(node.on, [item], bound, question);
    return question.settled(item, bound) !== undefined;
  }

  /** Follows unique keys from values, from the outer row, and from the items that `isGiven` holds at one row. */
  pins(block: Block, isGiven: (item: Item) => boolean = () => false, bound: Bound = new Bound()): Pins {
    const question = this.question(block, isGiven);
    repeatUntilStable(bound, () => bindBlock(block, bound, question, () => block.items));
    return { bound, isPinned: (item) => question.settled(item, bound) !== undefined };
  }
}
