import type { Expr } from "../../syntax/ast.ts";
import { conjunctsOf, withoutCasts } from "../../syntax/walk.ts";
import type { Facts } from "../facts.ts";
import { columnIn, conjunctsIn, readsColumn, readsOf, valueName } from "../scopes/reads.ts";
import { isTable, onlyBlockOf, shardingOfItem, type Block, type Item, type Scopes } from "../scopes/scope.ts";
import { areRelated, isOwnKey } from "./foreign-keys.ts";
import { feedsInsert, isConstant, type StrayGroup } from "./join-graph.ts";

type Side = readonly Item[];

/** The columns by which people refer to a row, whether or not the schema makes them unique. */
const NAMING_COLUMN = /^_?id$|(name|code|slug|key|label|title|email|handle|identifier)$/;
const SETTINGS_TABLE = /^((app|site|system|global|instance|platform|server)_?)?(setting|config|configuration)s?$/;
const FALLBACK_WORD = /(^|_|is)(default|global|fallback)(_|$)/;
/** The functions that give a policy or routine its caller, as `valueName` spells them. */
const CALLER = /\b(auth\.\w+|current_setting|\w*(current|requesting)_user\w*)\(/;

/** A column that a condition compares with values. */
interface Filter {
  readonly column: string;
  readonly values: readonly Expr[];
}

/** Each way to read a condition as a subject that must match one of some values. */
function matchesIn(expr: Expr): (readonly Expr[])[] {
  if (expr.kind === "in") return [[expr.left, ...expr.list]];
  if (expr.kind === "opaque" && expr.operator === "like" && expr.isPlain) return [expr.operands];
  if (expr.kind !== "comparison" || expr.operator !== "=") return [];
  return [
    [expr.left, expr.right],
    [expr.right, expr.left],
  ];
}

function filtersIn(expr: Expr, item: Item, scopes: Scopes): Filter[] {
  if (expr.kind === "or") {
    const branches = expr.operands.map((branch) => filtersIn(branch, item, scopes));
    return branches.every((filters) => filters.length > 0) ? branches.flat() : [];
  }
  if (expr.kind === "and") return expr.operands.flatMap((operand) => filtersIn(operand, item, scopes));
  return matchesIn(expr).flatMap(([subject, ...values]) => {
    const reference = subject && columnIn(withoutCasts(subject), scopes);
    return reference?.name !== undefined && reference.items.includes(item) ? [{ column: reference.name, values }] : [];
  });
}

/** The filters on a side's items, and those inside its derived tables and CTEs. */
function filtersOn(side: Side, scopes: Scopes): Filter[] {
  const items = new Set(side);
  for (const { source } of items)
    if (source.kind === "query") for (const inner of source.relation.branches.flatMap((b) => b.items)) items.add(inner);
  return [...items].flatMap((item) => conjunctsIn(item.block).flatMap((expr) => filtersIn(expr, item, scopes)));
}

function isWrittenOut(written: Expr): boolean {
  const expr = withoutCasts(written);
  if (expr.kind === "opaque") return expr.operands.length > 0 && expr.operands.every(isWrittenOut);
  return expr.kind === "literal" && (expr.type === "string" || expr.type === "number");
}

/** A CTE that gives the rows which it inserts from a list. */
function isFreshlyListed({ source }: Item): boolean {
  const query = source.kind === "query" ? source.relation.query : undefined;
  return query?.kind === "insert" && query.source?.kind === "values";
}

/** Whether the statement stores what it reads from this side beside, or in, the other side's rows. */
function isHandedOut(side: Side, block: Block, scopes: Scopes): boolean {
  const isSource = block.node.kind === "update" && !side.some((item) => block.targets.includes(item));
  return isSource || feedsInsert(block, scopes);
}

/** Migrations, seeds and tests know their rows, and pick them by literals: every right for the role called admin. */
function isSeeded({ block, items, rest }: StrayGroup, { scopes, statement, surroundings }: Facts): boolean {
  if (surroundings.fileKind === "other" || statement.role !== "statement") return false;
  const literalsOn = (side: Side): Filter[] =>
    filtersOn(side, scopes).filter(({ values }) => values.every(isWrittenOut));
  const isNamed = (side: Side): boolean =>
    side.some(isFreshlyListed) || literalsOn(side).some(({ column }) => NAMING_COLUMN.test(column));
  // A routine may be the application's own code, where a filter on a status picks no rows that the author knows.
  const isPicked = (side: Side): boolean => isNamed(side) || (!statement.routine && literalsOn(side).length > 0);
  const sides = [items, rest];
  return sides.every(isPicked) || sides.some((side) => isNamed(side) && isHandedOut(side, block, scopes));
}

/** Whether the rows are ordered by how they compare with the other side, or a table is compared with itself. */
function isYardstick(side: Side, other: Side, { node }: Block, scopes: Scopes): boolean {
  if (node.kind !== "select") return false;
  const tableNames = (items: Side): string[] => items.filter(isTable).map(({ source }) => source.name.name);
  const isSameTable = tableNames(side).some((name) => tableNames(other).includes(name));
  const outputs = isSameTable ? node.outputs.map(({ expr }) => expr) : [];
  return [...node.orderBy, ...outputs].some((expr) =>
    [side, other].every((items) => items.some((item) => readsAlone(expr, item, scopes))),
  );
}

function readsAlone(expr: Expr, item: Item, scopes: Scopes): boolean {
  return readsOf(expr, scopes).some(
    (read) => read.kind === "column" && read.items.length === 1 && read.items[0] === item,
  );
}

/** Whether a side is one row that gives context to all of the other's rows. */
function isContext(side: Side, other: Side, block: Block, { scopes, rows }: Facts): boolean {
  const isPinned = side.every(rows.pins(block).isPinned);
  if (isPinned && isYardstick(side, other, block, scopes)) return true;
  // Where a key leads from one side to the other, a forgotten join is the likelier reading.
  if (areRelated(side, other)) return false;
  const isSettings = side.every((item) => isTable(item) && SETTINGS_TABLE.test(item.source.name.name));
  const isCaller = filtersOn(side, scopes).some(({ values }) =>
    values.every((value) => CALLER.test(valueName(value, scopes) ?? "")),
  );
  return isSettings || (isPinned && (isCaller || isHandedOut(side, block, scopes)));
}

/** `c.id IS NOT NULL`, which people write for `ON true`. */
function isAlwaysTrue(expr: Expr, scopes: Scopes): boolean {
  const subject = expr.kind === "opaque" && expr.operator === "is" ? expr.operands[0] : undefined;
  const reference = subject && columnIn(subject, scopes);
  const name = reference?.name;
  return !!reference && name !== undefined && reference.items.every((item) => isOwnKey({ item, name }));
}

/** Whether a condition says which rows it wants, where a filter on a status says only what they are like. */
function namesRows(expr: Expr, item: Item, scopes: Scopes): boolean {
  const filters = filtersIn(expr, item, scopes);
  // A table's `id = 1` makes a product only where the schema shows that the id does not name a row.
  const isPartOfKey = (column: string): boolean => column === "id" && expr.kind === "comparison" && isTable(item);
  return filters.length > 0 && filters.every(({ column }) => NAMING_COLUMN.test(column) && !isPartOfKey(column));
}

/** `is_default`, `scope = 'global'` and the like. */
function marksFallback(expr: Expr, scopes: Scopes): boolean {
  return [expr, ...matchesIn(expr).flat()].some((part) => {
    const word = part.kind === "literal" ? part.value : columnIn(part, scopes)?.name;
    return FALLBACK_WORD.test(word?.toLowerCase() ?? "");
  });
}

function readsShardKeyAlone(expr: Expr, item: Item, scopes: Scopes): boolean {
  const keyColumns = shardingOfItem(item)?.keys.flatMap(({ columns }) => columns) ?? [];
  return readsOf(expr, scopes).every((read) => read.kind !== "column" || keyColumns.includes(read.name ?? ""));
}

/** Whether a side is brought in by a JOIN whose ON was written to choose its rows, with no thought of a link. */
function isChosenByOn(side: Side, other: Side, block: Block, { scopes }: Facts): boolean {
  return block.joins.some(({ node: { on }, left, right: [item] }) => {
    if (!on || !item || !side.includes(item) || !left.some((each) => other.includes(each))) return false;
    if (left.some((each) => readsColumn(on, each, undefined, scopes))) return false;
    const choices = conjunctsOf(on).filter(
      (expr) => readsColumn(expr, item, undefined, scopes) && !readsShardKeyAlone(expr, item, scopes),
    );
    if (choices.length === 0) return false;
    if (choices.every((expr) => isAlwaysTrue(expr, scopes))) return true;
    const isSingledOut = choices.some((expr) => namesRows(expr, item, scopes) || marksFallback(expr, scopes));
    const isStored = isHandedOut(side, block, scopes);
    // Where a key leads from one side to the other, it takes both signs to outweigh a forgotten join.
    return areRelated(side, other) ? isSingledOut && isStored : isSingledOut || isStored;
  });
}

/** A query over one row and filtered lookups that are LEFT JOINed ON true, such as an upsert and the row before it. */
function isOneRowWithLookups(derived: Item, { scopes, rows }: Facts): boolean {
  const block = onlyBlockOf(derived);
  if (!block) return false;
  const lookups = block.joins
    .filter(({ node, right }) => node.type === "left" && isConstant(node.on, scopes) && filtersOn(right, scopes)[0])
    .flatMap(({ right }) => right);
  return lookups.length > 0 && block.items.every(rows.pins(block, (item) => lookups.includes(item)).isPinned);
}

/** Whether a product has a shape that is, in real code, more often meant than not. */
export function isLikelyMeant(group: StrayGroup, facts: Facts): boolean {
  const { block, items, rest, escape } = group;
  if (escape) return false;
  const isMeantSide = (side: Side, other: Side): boolean =>
    isContext(side, other, block, facts) ||
    isChosenByOn(side, other, block, facts) ||
    side.every((item) => isOneRowWithLookups(item, facts));
  return isSeeded(group, facts) || isMeantSide(items, rest) || isMeantSide(rest, items);
}
