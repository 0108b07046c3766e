import type { Snippet, Variant } from "../source/snippet.ts";
import type { Span } from "../syntax/ast.ts";

function wheresIn(text: string): number {
  return text.match(/\bwhere\b/gi)?.length ?? 0;
}

/** Whether one text has a WHERE that another lacks, or else replaces or adds to the other's `where`. */
function filtersMore(text: string, other: string, where: Span | undefined): boolean {
  if (!where) return wheresIn(text) > wheresIn(other);
  if (!text.startsWith(other.slice(0, where.start))) return false;
  return !text.startsWith(other.slice(0, where.end)) || /^\s*and\b/i.test(text.slice(where.end));
}

/** Variants that start at different places are statements of their own, each written out as it is meant. */
export function hasFilteredVariant(own: Variant, { variants }: Snippet, where: Span | undefined): boolean {
  return variants.some(
    (each) => each.text !== own.text && each.parts?.[0] === own.parts?.[0] && filtersMore(each.text, own.text, where),
  );
}
