import { isSystemTable } from "../../catalog/sharding.ts";
import type { Expr } from "../../syntax/ast.ts";
import type { Facts } from "../facts.ts";
import { valueEquality } from "../predicates/links.ts";
import { conjunctsIn } from "../scopes/reads.ts";
import { isTable, type Block, type Scopes } from "../scopes/scope.ts";
import { mayReferToOuter } from "./exists-gate.ts";
import type { LooseExists } from "./exists-tie.ts";
import { equatesOwnColumns } from "./lost-tie.ts";

function namesRows(expr: Expr, scopes: Scopes): boolean {
  if (expr.kind === "or") return expr.operands.every((branch) => namesRows(branch, scopes));
  return expr.kind === "in" ? expr.list.every(({ kind }) => kind === "literal") : !!valueEquality(expr, scopes);
}

function isPickedByValues(block: Block, scopes: Scopes): boolean {
  return conjunctsIn(block).some((expr) => namesRows(expr, scopes));
}

/** A policy, a view or a function stays in the database, whatever file it came in. */
function runsOnce({ statement: { role, routine }, surroundings: { fileKind } }: Facts): boolean {
  return (fileKind === "migration" || fileKind === "seed") && role === "statement" && !routine?.isStored;
}

/** Whether a loose EXISTS asks what state the database is in, so that a step is taken for all rows or for none. */
export function isStateGuard({ block, outer, escape, lostTie, use }: LooseExists, facts: Facts): boolean {
  const { scopes } = facts;
  if (!runsOnce(facts) || escape || lostTie) return false;
  if (conjunctsIn(block).some((expr) => equatesOwnColumns(expr, scopes))) return false;
  const tables = block.items.filter(isTable).map(({ source }) => source.name);
  if (block.conditions.length === 0 || tables.some(isSystemTable)) return true;
  if (!isPickedByValues(block, scopes)) return false;
  const { query } = scopes.root;
  const asksIfSeeded = query.kind === "insert" && tables.some(({ name }) => name === query.target.name.key);
  return asksIfSeeded || isPickedByValues(use.scope.block, scopes) || !mayReferToOuter(block, outer);
}
