import type { Expr } from "../../syntax/ast.ts";
import { pointsAt } from "../joins/foreign-keys.ts";
import { conjunctsIn, readsOf, type Column } from "../scopes/reads.ts";
import { labelOf, tableOf, type Item, type Scopes } from "../scopes/scope.ts";
import { isAboutPeople, isOwnedByCaller, readsCaller } from "./caller.ts";

/** Who made a row says nothing of what the row is about. */
const AUDIT_COLUMN = /_?by(_?id)?$/;
/** A column that says whether a row is in force, and not which row it is. */
const STATE_COLUMN = /active|enabled|status|state|delet|archiv|publish|expir/;

/** The known columns of an item that may say what its row belongs to. */
export function linkingColumns(item: Item): Column[] {
  return (tableOf(item)?.columns ?? []).flatMap(({ name }) => (AUDIT_COLUMN.test(name) ? [] : { item, name }));
}

/** Whether a condition narrows an item to rows of some kind, as `o.kind = 'internal'` does. */
function picksKind(expr: Expr, item: Item, scopes: Scopes): boolean {
  const columns = readsOf(expr, scopes).filter((read) => read.kind === "column");
  return (
    !readsCaller(expr, scopes) &&
    columns.every(({ items }) => items.includes(item)) &&
    columns.some(({ name }) => !STATE_COLUMN.test(name ?? ""))
  );
}

/** Whether an item's rows are things that the caller has, and say nothing of who the caller is. */
export function isCallersThing(item: Item, scopes: Scopes): boolean {
  const conjuncts = conjunctsIn(item.block);
  return (
    conjuncts.some((expr) => readsCaller(expr, scopes)) &&
    (isOwnedByCaller(item, scopes) || !isAboutPeople(labelOf(item))) &&
    !conjuncts.some((expr) => picksKind(expr, item, scopes))
  );
}

/** Whether an item stands for any of the caller's things, where the outer row belongs to one of them. */
export function isAnyParent(item: Item, outer: readonly Item[], scopes: Scopes): boolean {
  const isPointedAt = outer.flatMap(linkingColumns).some((column) => pointsAt(column, item));
  return isPointedAt && isCallersThing(item, scopes);
}
