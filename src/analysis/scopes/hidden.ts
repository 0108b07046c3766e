import type { ColumnRef, Expr } from "../../syntax/ast.ts";
import { operandsOf, partsWhere } from "../../syntax/walk.ts";
import { hasColumn } from "./columns.ts";
import { certainColumn } from "./reads.ts";
import { scopeChain, type Block, type Item, type Scopes } from "./scope.ts";

/** A name in a subquery that its own table has, and so does not reach the outer row's column of that name. */
export interface HiddenColumn {
  readonly node: ColumnRef;
  /** The test that it is a part of. */
  readonly test: Expr;
  readonly inner: Item;
  readonly outer: Item;
}

/** Supabase's functions that take a stored file's path apart. */
const PATH_FUNCTION = /^storage\.(foldername|filename|extension)$/;

function testsIn(expr: Expr): Expr[] {
  const isCompound = expr.kind === "and" || expr.kind === "or" || expr.kind === "not";
  return isCompound ? operandsOf(expr).flatMap(testsIn) : [expr];
}

export function columnsIn(expr: Expr): ColumnRef[] {
  return partsWhere([expr], (part) => part.kind === "column");
}

/** Supabase makes `storage.objects` itself, so a project's schema lacks it. */
function isStoredFile({ source }: Item): boolean {
  return source.kind === "table" && source.name.schema === "storage" && source.name.name === "objects";
}

/** Whether a column is given to a function that wants a stored file's path. */
export function isReadAsPath(node: ColumnRef, expr: Expr): boolean {
  if (expr.kind === "call" && PATH_FUNCTION.test(expr.name)) return columnsIn(expr).includes(node);
  return operandsOf(expr).some((operand) => isReadAsPath(node, operand));
}

function isKnownToHave(item: Item, column: string): boolean {
  const presence = hasColumn(item, column);
  return presence === "yes" || (presence === "maybe" && (column === "id" || (column === "name" && isStoredFile(item))));
}

/** The hidden columns in a block's conditions. Most are harmless: the inner column is the one that was meant. */
export function hiddenColumns(block: Block, scopes: Scopes): HiddenColumn[] {
  const around = scopeChain(block.outer).flatMap(({ items }) => items);
  const hiddenIn = (test: Expr): HiddenColumn[] =>
    columnsIn(test).flatMap((node) => {
      const inner = certainColumn(node, scopes)?.item;
      const outer = around.find((item) => isKnownToHave(item, node.name.key));
      if (inner?.block !== block || !outer) return [];
      // A dump writes the name as the server resolved it: `storage.foldername(g.name)`.
      const isDumped = isStoredFile(outer) && !isStoredFile(inner) && isReadAsPath(node, test);
      return node.qualifier.length === 0 || isDumped ? { node, test, inner, outer } : [];
    });
  return block.conditions.flatMap(({ expr }) => testsIn(expr)).flatMap(hiddenIn);
}
