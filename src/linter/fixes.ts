import type { Insertion, Repair, Replacement } from "../analysis/repairs.ts";
import type { LineMap } from "../source/line-map.ts";
import type { Snippet, Variant } from "../source/snippet.ts";
import type { Span } from "../syntax/ast.ts";
import type { Fix } from "./result.ts";

/** New text for a span of the file. */
interface Edit extends Span {
  readonly text: string;
}

function placeInsertion({ at, side, text }: Insertion, variant: Variant): Edit {
  const offset =
    side === "before"
      ? variant.toFile({ start: at, end: at + 1 }).start
      : variant.toFile({ start: at - 1, end: at }).end;
  return { start: offset, end: offset, text };
}

/** Only text that stands in the file as it does in the SQL is replaced: no hole, escape or inlined constant. */
function placeReplacement(replacement: Replacement, variant: Variant, fileText: string): Edit | undefined {
  const written = variant.text.slice(replacement.start, replacement.end);
  const { start, end } = variant.toFile(replacement);
  const text = fileText.slice(start, end) === written ? replacement.rewrite(written) : undefined;
  return text === undefined ? undefined : { start, end, text };
}

/** In a host language, an edit must stay inside its one literal and need no escapes there. */
function isSafeIn(snippet: Snippet, { start, end, text }: Edit): boolean {
  if (!snippet.isEmbedded) return true;
  return snippet.variants.length === 1 && start > snippet.start && end < snippet.end && !/["'`\\$]/.test(text);
}

/** A repair of the SQL as edits to its file, if all of it can be made there. */
export function fixOf(
  { title, insertions = [], replacements = [] }: Repair,
  { snippet, variant }: { readonly snippet: Snippet; readonly variant: Variant },
  fileText: string,
  lines: LineMap,
): Fix | undefined {
  const edits = [
    ...insertions.map((insertion) => placeInsertion(insertion, variant)),
    ...replacements.map((replacement) => placeReplacement(replacement, variant, fileText)),
  ];
  // What is in none of the snippet's variants is the host language's own code.
  const isCode = !snippet.variants.includes(variant);
  if (!edits.every((edit): edit is Edit => !!edit && (isCode || isSafeIn(snippet, edit)))) return undefined;
  return {
    title,
    edits: edits.map(({ start, end, text }) => ({ start: lines.position(start), end: lines.position(end), text })),
  };
}
