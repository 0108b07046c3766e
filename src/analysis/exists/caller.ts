import type { Expr } from "../../syntax/ast.ts";
import { words } from "../../syntax/lexer/token.ts";
import { contains } from "../../syntax/walk.ts";
import { indexesOf } from "../../catalog/table.ts";
import { valueEquality } from "../predicates/links.ts";
import { columnsIn } from "../scopes/hidden.ts";
import { certainColumn, conjunctsIn, valueName } from "../scopes/reads.ts";
import { labelOf, tableOf, type Item, type Scopes } from "../scopes/scope.ts";

/** The calls that give the caller: the engine's, Supabase's, and a project's own, such as `my_profile_id()`. */
const CALLER_CALLS = [
  /^(current_user|session_user|current_setting|current_role)/,
  /^auth\./,
  /(user|uid|jwt|claim)\w*\(/,
  /\b(get_)?(my|current)_\w+_id\(\)/,
];
/** A table with one row for each person who can sign in. */
const PROFILES = /^((app|auth|user)_?)?(users?|profiles?|people|persons?)$/i;
/** The last word in the name of a table of people, or of what they may do. */
const PEOPLE_AND_RIGHTS = words(`
  user profile people person account member membership staff crew employee admin administrator moderator manager
  operator agent editor author reviewer owner customer client partner vendor seller buyer supplier provider driver
  teacher instructor tutor student parent doctor nurse patient coach player worker volunteer
  role permission privilege right grant allowlist whitelist`);
/** A column that says whose a thing is, and not who someone is. */
const OWNER_COLUMN = /owner|founder|creator|created_?by/;
/** A rank that holds across all tenants. */
const HIGHEST_RANK = /(super|platform|global|system|site)[_ -]?(admin|user)/i;

export function wordsOf(name: string): string[] {
  return name
    .replace(/([a-z])([A-Z])/g, "$1_$2")
    .toLowerCase()
    .split("_");
}

export function isAboutPeople(name: string): boolean {
  const last = wordsOf(name).at(-1) ?? "";
  return [last, last.replace(/s$/, ""), last.replace(/es$/, "")].some((word) => PEOPLE_AND_RIGHTS.has(word));
}

/** Whether an expression depends on who is signed in, by itself or through a subquery. */
export function readsCaller(expr: Expr, scopes: Scopes): boolean {
  return contains(expr, (part) => {
    const value = part.kind === "literal" ? undefined : valueName(part, scopes);
    if (value && CALLER_CALLS.some((call) => call.test(value))) return true;
    const inner = part.kind === "subquery" || part.kind === "exists" ? scopes.relations.get(part.query) : undefined;
    return !!inner?.branches.flatMap(conjunctsIn).some((each) => readsCaller(each, scopes));
  });
}

/** The columns of an item that equal the caller. */
function callerColumns(item: Item, scopes: Scopes): string[] {
  return conjunctsIn(item.block).flatMap((expr) => {
    const equality = valueEquality(expr, scopes);
    const column = equality && readsCaller(expr, scopes) ? certainColumn(equality.column, scopes) : undefined;
    return column?.item === item ? column.name : [];
  });
}

export function isOwnedByCaller(item: Item, scopes: Scopes): boolean {
  return callerColumns(item, scopes).some((name) => OWNER_COLUMN.test(name));
}

/** The caller has one profile, with or without a unique key, unless a wider key shows one for each tenant. */
export function isCallersProfile(item: Item, scopes: Scopes): boolean {
  if (!PROFILES.test(labelOf(item))) return false;
  const table = tableOf(item);
  const wideKeys = table ? indexesOf(table).filter(({ kind, columns }) => kind !== "index" && columns.length > 1) : [];
  return callerColumns(item, scopes).some(
    (name) => !OWNER_COLUMN.test(name) && !wideKeys.some(({ columns }) => columns.includes(name)),
  );
}

/** Whether a condition lets only those pass who may act in every tenant, as `role = 'super_admin'` does. */
export function asksForHighestRank(expr: Expr, scopes: Scopes): boolean {
  if (expr.kind === "in") return expr.list.every((each) => each.kind === "literal" && HIGHEST_RANK.test(each.value));
  const value = valueEquality(expr, scopes)?.value;
  const isFlag = expr.kind === "column" || value === "'true";
  return HIGHEST_RANK.test((isFlag ? columnsIn(expr)[0]?.name.key : value) ?? "");
}
