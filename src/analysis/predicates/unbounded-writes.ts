import type { Assignment, Expr, Modification, Opaque } from "../../syntax/ast.ts";
import { conjunctsOf, contains } from "../../syntax/walk.ts";
import type { Facts } from "../facts.ts";
import { isTable, type Block, type TableItem } from "../scopes/scope.ts";

/** How a write comes to reach every row of its table. */
type Reach =
  /** The library leaves out each of its conditions if that one's value is undefined. */
  | { readonly kind: "undefined"; readonly condition: Expr; readonly values: readonly string[] }
  /** It has conditions only on other branches of the code. */
  | { readonly kind: "branch" }
  /** It has no condition, and stores what its caller gives. */
  | { readonly kind: "parameter" }
  | { readonly kind: "plain" };

export interface UnboundedWrite {
  readonly verb: Modification["kind"];
  readonly target: TableItem;
  readonly reach: Reach;
}

/** A temporary table is often made by another script or routine, so its name has to tell. */
const SCRATCH_NAME = /^[#@]|^_*te?mp_|_te?mp$/;
const REFERENCE = /.id$/;
const SINGLETON_NAME = /(settings|config|configuration|info|state|version|meta|metadata)$/;
const SCRATCH_SCHEMA = /^(pg_)?temp$/;

function isScratch({ source: { name, table } }: TableItem): boolean {
  return !!table?.isTemporary || SCRATCH_NAME.test(name.name) || SCRATCH_SCHEMA.test(name.schema ?? "");
}

/**
 * Few schemas say that a table of settings has one row. Where there is no definition, only a plural name, or a column
 * that refers to another row, says that it has more.
 */
function mayHoldOneRow({ source: { name, table } }: TableItem, assignments: readonly Assignment[]): boolean {
  const isNamedSo = SINGLETON_NAME.test(name.name);
  if (!table || table.isOnlyMentioned)
    return isNamedSo || !(name.name.endsWith("s") || assignments.some(({ column }) => REFERENCE.test(column.name.key)));
  const hasOwner = table.columns.some((column) => REFERENCE.test(column.name));
  return isNamedSo && !hasOwner && table.constraints.every(({ columns }) => columns.join() === "id");
}

function isAlwaysTrue(expr: Expr): boolean {
  if (expr.kind === "literal") return /^(true|1)$/.test(expr.value);
  if (expr.kind !== "comparison" || expr.operator !== "=") return false;
  return expr.left.kind === "literal" && expr.right.kind === "literal" && expr.left.value === expr.right.value;
}

/** The values without which nothing is left of a condition. Undefined if something always is. */
function optionalValuesOf(expr: Expr, facts: Facts): string[] | undefined {
  if (expr.kind === "or") return undefined;
  if (expr.kind === "not") return optionalValuesOf(expr.operand, facts);
  if (expr.kind === "and") {
    const each = expr.operands.map((operand) => optionalValuesOf(operand, facts));
    return each.every((values) => values !== undefined) ? each.flat() : undefined;
  }
  const value = facts.surroundings.remarkOn?.(expr)?.optionalValue?.();
  return value === undefined ? undefined : [value];
}

/** The tree does not keep an operator, but those of JSON and arrays take lists, as in `meta #- ARRAY[$1]`. */
function isArithmetic({ operands }: Opaque): boolean {
  return operands.every(({ kind }) => kind !== "opaque");
}

/** As in `SET is_default = (id = $1)` and `SET url = replace(url, $1, $2)`, which are written for a whole table. */
function differsByRow(value: Expr, { scopes }: Facts): boolean {
  const isColumn = (part: Expr): boolean => part.kind === "column" && scopes.references.get(part)?.kind !== "value";
  const tellsRowsApart = (part: Expr): boolean =>
    part.kind === "comparison" ||
    part.kind === "in" ||
    (part.kind === "opaque" && (part.operator === "case" || !isArithmetic(part))) ||
    (part.kind === "call" && !/^(coalesce|ifnull)$/.test(part.name));
  const isQuery = (part: Expr): boolean => part.kind === "subquery" || part.kind === "exists";
  return contains(value, (part) => isQuery(part) || (tellsRowsApart(part) && contains(part, isColumn)));
}

function storesParameter(assignments: readonly Assignment[], facts: Facts): boolean {
  const isGiven = (part: Expr): boolean =>
    part.kind === "param" ||
    part.kind === "hole" ||
    (!!facts.statement.routine?.isStored && facts.scopes.references.get(part)?.kind === "value");
  const picksRows = assignments.some(
    ({ value }) => value.kind === "opaque" && value.operator === "case" && differsByRow(value, facts),
  );
  return !picksRows && assignments.some(({ value }) => contains(value, isGiven) && !differsByRow(value, facts));
}

/** `SET ${list}` is read as one assignment, whose column and value are the same hole. */
function isHole({ column, value }: Assignment): boolean {
  return column.start === value.start && value.kind === "param" && !!value.name?.startsWith("${");
}

function reachOf(write: Modification, target: TableItem, facts: Facts): Reach | undefined {
  const { where, assignments } = write;
  const { surroundings, statement } = facts;
  if (where && !conjunctsOf(where).every(isAlwaysTrue)) {
    const values = optionalValuesOf(where, facts);
    return values && { kind: "undefined", condition: where, values: [...new Set(values)] };
  }
  // In text, any hole that is more than a value may hold the WHERE.
  const mayGoOn = statement.hasUnknownText || assignments.some(isHole) || surroundings.nesting === "likely";
  if (mayGoOn && !surroundings.isBuilt) return undefined;
  if (write === statement.query && surroundings.hasFilteredVariant?.(where)) return { kind: "branch" };
  if (where) return undefined;
  return { kind: storesParameter(assignments, facts) && !mayHoldOneRow(target, assignments) ? "parameter" : "plain" };
}

/** A write with a second table is bounded by its join, or else is a cartesian product. */
export function unboundedWrite({ node, items, isOpen }: Block, facts: Facts): UnboundedWrite | undefined {
  const [target, other] = items;
  if ((node.kind !== "update" && node.kind !== "delete") || !target || other || !isTable(target)) return undefined;
  const reach = isOpen || facts.statement.isLimited ? undefined : reachOf(node, target, facts);
  if (!reach || facts.rows.hasOneRow(target) || isScratch(target)) return undefined;
  return facts.surroundings.remarkOn?.(target.node)?.isReachMeant?.() ? undefined : { verb: node.kind, target, reach };
}
