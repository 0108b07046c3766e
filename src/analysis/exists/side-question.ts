import type { Expr } from "../../syntax/ast.ts";
import { contains, operandsOf, withoutCasts } from "../../syntax/walk.ts";
import type { Facts } from "../facts.ts";
import { areSiblings, isOwnKey, pointsAt } from "../joins/foreign-keys.ts";
import { valueEquality } from "../predicates/links.ts";
import { certainColumn, conjunctsIn, readsColumn, type Column } from "../scopes/reads.ts";
import { labelOf, type Block, type ExistsUse, type Item, type Scopes } from "../scopes/scope.ts";
import { isAboutPeople, isOwnedByCaller, readsCaller, wordsOf } from "./caller.ts";
import { impliedColumns, looksUpAnyParent } from "./exists-gate.ts";
import type { LooseExists } from "./exists-tie.ts";
import { equatesOwnColumns, quotesOuterColumn } from "./lost-tie.ts";
import { linkingColumns } from "./parent-lookup.ts";

/** A word in the name of a table or column that says what someone may do. */
const RIGHT = /^(role|permission|privilege|right|rank|position|admin)s?$/;
const ABOVE_TENANTS = /super|platform|system|global|site|root/i;
/** The name of a column that holds a key, and what it is the key of. */
const KEY_COLUMN = /^(.+?)_?(id|uuid)$/i;

/** The conditions that are ANDed with an EXISTS, at any depth. */
function conditionsBeside({ node, scope }: ExistsUse): Expr[] {
  const holdsIt = (expr: Expr): boolean => contains(expr, (part) => part === node);
  const beside = (expr: Expr): Expr[] => {
    const operands = operandsOf(expr);
    const others = expr.kind === "and" ? operands.filter((each) => !holdsIt(each)) : [];
    return [...others, ...operands.filter(holdsIt).flatMap(beside)];
  };
  return scope.block.conditions.flatMap(({ expr }) => (holdsIt(expr) ? beside(expr) : []));
}

/** The columns that the block's tables have, or are implied to have, and that no condition reads. */
function freeColumns(block: Block, scopes: Scopes): Column[] {
  return block.items
    .flatMap((item) => [...linkingColumns(item), ...impliedColumns(item)])
    .filter(({ item, name }) => !conjunctsIn(block).some((expr) => readsColumn(expr, item, name, scopes)));
}

/** `role = 'admin'`, `roles.name IN ('a', 'b')` or `is_admin`. */
function namesRole(expr: Expr, scopes: Scopes): boolean {
  if (expr.kind === "or") return expr.operands.every((branch) => namesRole(branch, scopes));
  const operands = expr.kind === "column" ? [expr] : operandsOf(expr).map(withoutCasts);
  const [tested, ...more] = operands.filter((operand) => contains(operand, ({ kind }) => kind === "column"));
  const column = tested && more.length === 0 ? certainColumn(tested, scopes) : undefined;
  if (!column || readsCaller(expr, scopes)) return false;
  const isLabel = /^(name|code|slug|key)$/.test(column.name);
  return wordsOf(isLabel ? labelOf(column.item) : column.name).some((word) => RIGHT.test(word));
}

/** `roles` and `role_permissions` list what rights there are. Their rows are nobody's. */
function listsRights(item: Item): boolean {
  return wordsOf(labelOf(item)).every((word) => RIGHT.test(word));
}

/** Whether a column says where a row belongs. An `assigned_org_id` does not: it is some other `org_id`. */
function couldTie(column: Column, row: Item): boolean {
  const isTwin = (other: Column): boolean => areSiblings(column, other) && !other.name.endsWith(`_${column.name}`);
  return pointsAt(column, row) || (!isOwnKey(column) && linkingColumns(row).some(isTwin));
}

/** Whether a policy asks what the caller is, and shows that it does not care in which tenant. */
function asksCallersRole({ block, outer, use }: LooseExists, { scopes, rows }: Facts): boolean {
  const [row] = outer;
  const conjuncts = conjunctsIn(block);
  const isCallers = (item: Item): boolean =>
    conjuncts.some((expr) => readsCaller(expr, scopes) && readsColumn(expr, item, undefined, scopes));
  const isOfPeople = (item: Item): boolean => isAboutPeople(labelOf(item)) && !isOwnedByCaller(item, scopes);
  if (!block.items.some(isCallers) || !block.items.every(isOfPeople)) return false;
  if (listsRights(row)) return true;
  if (looksUpAnyParent(block, outer, scopes, rows)) return false;

  const scopesRow = (expr: Expr): boolean => readsCaller(expr, scopes) && readsColumn(expr, row, undefined, scopes);
  if (conditionsBeside(use).some(scopesRow)) return true;
  const ties = freeColumns(block, scopes).filter((column) => couldTie(column, row));
  if (ties.length === 0) return true;
  // One tenant's admin must not reach every tenant's rows, unless the policy shows that it knows of the tie.
  const isAboveTenants = (expr: Expr): boolean =>
    contains(expr, (part) => part.kind === "literal" && ABOVE_TENANTS.test(part.value));
  const isTiedElsewhere = ({ item, name }: Column): boolean =>
    scopes.root.blocks.some((other) =>
      other.items.some(
        (twin) =>
          twin !== item &&
          twin !== row &&
          labelOf(twin) === labelOf(item) &&
          conjunctsIn(other).some((expr) => readsColumn(expr, twin, name, scopes)),
      ),
    );
  const roles = conjuncts.filter((expr) => namesRole(expr, scopes));
  return roles.length > 0 && (roles.some(isAboveTenants) || ties.some(isTiedElsewhere));
}

/** Whether a parameter gives the key of a thing. With a person's key, the EXISTS is a check of rights. */
function picksThing(expr: Expr, scopes: Scopes): boolean {
  const equality = valueEquality(expr, scopes);
  if (!equality || !contains(expr, ({ kind }) => kind === "param")) return false;
  const thing = KEY_COLUMN.exec(certainColumn(equality.column, scopes)?.name ?? "")?.[1];
  return !!thing && !isAboutPeople(thing) && !/_?by$/.test(thing);
}

/** Whether a query picks its rows by other conditions, and also asks about a thing that the program names. */
function asksAboutParameter({ block, outer, use }: LooseExists, { scopes }: Facts): boolean {
  const picksRows = (expr: Expr): boolean => outer.some((item) => readsColumn(expr, item, undefined, scopes));
  return (
    conjunctsIn(block).some((expr) => picksThing(expr, scopes)) &&
    conditionsBeside(use).some(picksRows) &&
    !block.items.some((item) => isAboutPeople(labelOf(item))) &&
    !freeColumns(block, scopes).some((column) => pointsAt(column, outer[0]))
  );
}

/** `SELECT true FROM t WHERE EXISTS (…)` wants the answer to the EXISTS, and no row of its own. */
function isProbe({ use }: LooseExists): boolean {
  const { node } = use.scope.block;
  const isTrue = ({ expr }: { expr: Expr }): boolean => expr.kind === "literal" && expr.value === "true";
  return node.kind === "select" && node.outputs.every(isTrue) && conditionsBeside(use).length === 0;
}

/** Whether a loose EXISTS more likely asks about the caller or a parameter than has lost its tie to the row. */
export function isSideQuestion(loose: LooseExists, facts: Facts): boolean {
  const { block, escape, lostTie } = loose;
  if (escape || lostTie || conjunctsIn(block).some((expr) => equatesOwnColumns(expr, facts.scopes))) return false;
  if (conjunctsIn(block).some((expr) => quotesOuterColumn(expr, loose.outer))) return false;
  if (isProbe(loose)) return true;
  return facts.statement.role === "policy" ? asksCallersRole(loose, facts) : asksAboutParameter(loose, facts);
}
