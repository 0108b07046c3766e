import type { Node } from "oxc-parser";
import type { Nesting } from "../source/snippet.ts";
import { isInsideTemplate, type Destination } from "./destination.ts";
import { pathOf } from "./program.ts";

/** A query builder puts a query inside its own statement: `.where(exists(sql`select …`))`. */
function isArgumentOfBuilder(node: Node): boolean {
  const { parent } = node;
  if (!parent || /Statement$|Declarator$/.test(parent.type)) return false;
  const isBuilder =
    parent.type === "CallExpression" &&
    /(^|\.)((add)?[sS]elect\w*|(and|or)?[wW]here\w*|literal|having|set|values|orderBy|\w+Join|as|exists|notExists|inArray|notInArray|and|or|eq)$/.test(
      pathOf(parent.callee),
    );
  return isBuilder || isArgumentOfBuilder(parent);
}

export function nestingOf(node: Node, sql: string, { isRun }: Destination): Nesting {
  const isSelect = /^\s*select\b/i.test(sql);
  const isSelectListAlone = isSelect && !/\bfrom\b/i.test(sql);
  if (isSelectListAlone || /^\s*\(/.test(sql) || isInsideTemplate(node) || isArgumentOfBuilder(node)) return "likely";
  const isUsedAtOnce = node.parent?.type === "AwaitExpression" || node.parent?.type === "ExpressionStatement";
  return isSelect && !isRun && !isUsedAtOnce ? "possible" : "none";
}
