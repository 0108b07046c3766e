import { foreignKeysOf } from "../../catalog/table.ts";
import type { Call, Expr, Select } from "../../syntax/ast.ts";
import { hasOneRowByShape, isGrouped } from "../../syntax/shape.ts";
import { withoutCasts } from "../../syntax/walk.ts";
import { Bound } from "../predicates/bindings.ts";
import type { RowCounts } from "../predicates/row-count.ts";
import { isLackedBySchema } from "../scopes/columns.ts";
import { certainColumn, conjunctsIn, mayHaveAnyCondition, readsColumn, readsOf } from "../scopes/reads.ts";
import { tableOf, type Block, type Item, type Relation, type Scopes } from "../scopes/scope.ts";
import { aggregatesOf, fanOuts, hasKnownKeys, isAntiJoined, onlyTestsPresence } from "./fan-out.ts";
import { foreignKeys } from "./foreign-keys.ts";
import { strayGroups } from "./join-graph.ts";
import { unusedJoins } from "./unused-joins.ts";

/** A join with `by`, which gives nothing to the result, repeats the rows of `item`. */
interface Repetition {
  readonly item: Item;
  readonly by: Item;
  readonly isCounted: boolean;
  /** `by` comes first and only looks the others up, which may be meant to give one row for each of its own. */
  readonly isLookup: boolean;
  /** Only link tables repeat rows, and the statement fixes both ends of each link. */
  readonly isByLinks: boolean;
}

type SelectBlock = Block & { readonly node: Select };

const LISTING = /^(array_agg|string_agg|jsonb?_agg|json_arrayagg|group_concat|json_group_array)$/;
const BOOKKEEPING = /^(id$|created|updated)/;

function keepsRepeats(block: Block): block is SelectBlock {
  const { node } = block;
  return node.kind === "select" && !node.distinct && node.distinctOn.length === 0 && node.groupBy.length === 0;
}

function countsRows(call: Call, block: Block): boolean {
  const isOfRows = call.args.every(
    (arg) => arg.kind === "literal" || (arg.kind === "star" && arg.qualifier.length === 0),
  );
  return call.name === "count" && isOfRows && !call.distinct && !onlyTestsPresence(call, block);
}

/** Whether the block counts its rows, or makes a list of them. */
function tallies(block: Block): boolean {
  return aggregatesOf(block).some((call) => countsRows(call, block) || (LISTING.test(call.name) && !call.distinct));
}

/** The blocks whose rows reach the caller or a tally as they are. */
function exposedBlocks({ root, relations }: Scopes): Set<SelectBlock> {
  const exposed = new Set<SelectBlock>();
  const addBlock = (block: SelectBlock): void => {
    if (exposed.has(block)) return;
    exposed.add(block);
    for (const { source } of block.items) if (source.kind === "query") addRelation(source.relation);
  };
  const addRelation = ({ query, branches: [block] }: Relation): void => {
    if (hasOneRowByShape(query)) return;
    if (query.kind === "set") {
      const branches = query.operator === "union all" ? query.branches : [];
      branches.flatMap((branch) => relations.get(branch) ?? []).forEach(addRelation);
    } else if (block && keepsRepeats(block) && !isGrouped(block.node)) addBlock(block);
  };
  addRelation(root);
  root.blocks.filter(keepsRepeats).filter(tallies).forEach(addBlock);
  return exposed;
}

function itemsReadBy(exprs: readonly Expr[], block: Block, scopes: Scopes): Item[] {
  const reads = exprs.flatMap((expr) => readsOf(expr, scopes));
  return block.items.filter((item) =>
    reads.some((read) => read.kind === "unknown" || (read.kind === "column" && read.items.includes(item))),
  );
}

/** `created_at = (SELECT max(created_at) …)` is meant to pick one row, whether or not a key says so. */
function isPickedBySubquery(item: Item, scopes: Scopes): boolean {
  return conjunctsIn(item.block).some((test) => {
    const sides = test.kind === "comparison" && test.operator === "=" ? [test.left, test.right] : [];
    return (
      sides.some((side) => withoutCasts(side).kind === "subquery") &&
      sides.some((side) => certainColumn(side, scopes)?.item === item)
    );
  });
}

function isJoined(item: Item, scopes: Scopes): boolean {
  const { block } = item;
  return conjunctsIn(block).some((test) => {
    const read = itemsReadBy([test], block, scopes);
    return read.length > 1 && read.includes(item);
  });
}

/** Whether a condition does more with the item than to equate its columns with those of others. */
function isFiltered(item: Item, scopes: Scopes): boolean {
  const isLink = (test: Expr): boolean =>
    test.kind === "comparison" && [test.left, test.right].every((side) => certainColumn(side, scopes));
  return conjunctsIn(item.block).some((test) => !isLink(test) && readsColumn(test, item, undefined, scopes));
}

function pointersOf(item: Item): string[] {
  const table = tableOf(item);
  return table ? foreignKeysOf(table).flatMap(({ columns }) => columns) : [];
}

/** A table of nothing but foreign keys holds each pair once as a rule, even where no key says so. */
function isFixedLink(item: Item, bound: Bound): boolean {
  const pointers = new Set(pointersOf(item));
  const isLink = tableOf(item)?.columns.every(({ name }) => pointers.has(name) || BOOKKEEPING.test(name));
  return !!isLink && [...pointers].filter((name) => bound.get(item, name)).length >= 2;
}

/** A child's `org_id` is taken to be its parent's, whether or not the join says so. */
function inheritedColumns({ items }: Block, parents: readonly Item[]): Bound {
  const bound = new Bound();
  for (const parent of parents)
    for (const child of items.filter(
      (item) => tableOf(item) !== tableOf(parent) && foreignKeys(item, parent).length > 0,
    ))
      for (const name of pointersOf(child))
        if (pointersOf(parent).includes(name)) bound.set(child, name, { values: [], isMany: false });
  return bound;
}

function repetitionIn(block: SelectBlock, scopes: Scopes, rows: RowCounts): Repetition | undefined {
  const { node, items } = block;
  if (items.length < 2 || mayHaveAnyCondition(block)) return undefined;
  const counts = aggregatesOf(block).filter((call) => countsRows(call, block));
  const isCounted = counts.length > 0;
  const results = isCounted
    ? aggregatesOf(block).flatMap((call) => (counts.includes(call) ? call.extras : [call]))
    : [...node.outputs.map(({ expr }) => expr), ...node.orderBy, ...node.extras];
  // COUNT(*) names no table, and is read as a count of the first.
  const shown = [...(isCounted ? items.slice(0, 1) : []), ...itemsReadBy(results, block, scopes)];
  const [item] = shown;
  if (!item) return undefined;

  const isGiven = (each: Item): boolean =>
    shown.includes(each) || !hasKnownKeys(each) || isAntiJoined(each, scopes) || isPickedBySubquery(each, scopes);
  if (items.every(isGiven)) return undefined;
  const { bound, isPinned } = rows.pins(block, isGiven, inheritedColumns(block, shown));
  const many = items.filter((each) => !isPinned(each) && isJoined(each, scopes));
  const [by] = many;
  // A count over a join that filters nothing can only be meant to count the join's rows.
  const isMeant = isCounted && !items.some((each) => !isPinned(each) && isFiltered(each, scopes));
  if (!by || isMeant) return undefined;
  const isLookup =
    by === items[0] && items.every(rows.pins(block, (each) => each === by || !hasKnownKeys(each)).isPinned);
  return { item, by, isCounted, isLookup, isByLinks: many.every((each) => isFixedLink(each, bound)) };
}

/** Where the schema lacks a column, its keys may be wrong too. */
function readsUnknownColumn(block: Block, scopes: Scopes): boolean {
  return conjunctsIn(block).some((test) => readsOf(test, scopes).some(isLackedBySchema));
}

function hasOtherFault(block: Block, scopes: Scopes, rows: RowCounts): boolean {
  return [fanOuts, unusedJoins, strayGroups].some((faults) => faults(block, scopes, rows).length > 0);
}

export function repetitions(scopes: Scopes, rows: RowCounts): Repetition[] {
  if (scopes.root.blocks.every(({ items }) => items.length < 2)) return [];
  return [...exposedBlocks(scopes)].flatMap((block) => {
    const repetition = repetitionIn(block, scopes, rows);
    if (!repetition || readsUnknownColumn(block, scopes)) return [];
    return hasOtherFault(block, scopes, rows) ? [] : [repetition];
  });
}
