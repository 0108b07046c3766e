import type { Node } from "oxc-parser";
import { oneOf } from "../source/patterns.ts";
import type { Nesting } from "../source/snippet.ts";
import { isInsideTemplate, type Destination } from "./destination.ts";
import { pathOf } from "./program.ts";

const TAKES_QUERY = oneOf(`(add)?[sS]elect\\w* (and|or)?[wW]here\\w* \\w+Join having set values orderBy as literal
  exists notExists inArray notInArray and or eq`);

/** A query builder puts a query inside its own statement: `.where(exists(sql`select …`))`. */
function isArgumentOfBuilder(node: Node): boolean {
  const { parent } = node;
  if (!parent || /Statement$|Declarator$/.test(parent.type)) return false;
  const isBuilder = parent.type === "CallExpression" && TAKES_QUERY.test(pathOf(parent.callee).split(".").at(-1) ?? "");
  return isBuilder || isArgumentOfBuilder(parent);
}

export function nestingOf(node: Node, sql: string, { isRun }: Destination): Nesting {
  const isSelect = /^\s*select\b/i.test(sql);
  const isSelectListAlone = isSelect && !/\bfrom\b/i.test(sql);
  if (isSelectListAlone || /^\s*\(/.test(sql) || isInsideTemplate(node) || isArgumentOfBuilder(node)) return "likely";
  const isUsedAtOnce = node.parent?.type === "AwaitExpression" || node.parent?.type === "ExpressionStatement";
  return isSelect && !isRun && !isUsedAtOnce ? "possible" : "none";
}
