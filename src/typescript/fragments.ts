import type { Variant } from "../source/snippet.ts";
import type { Span } from "../syntax/ast.ts";

const TOKEN = /'[^']*'|"[^"]*"|--[^\r\n]*|\/\*[^]*?\*\/|[()]/g;
const QUERY = /^\s*(?:select|with)\b/i;

export const HOLDS_SUBQUERY = /\((?:\s|\\n)*(?:select|with)\b/i;

/** The insides of the outermost brackets that hold a query. */
function subqueriesIn(text: string): Span[] {
  const found: Span[] = [];
  const open: number[] = [];
  for (const { 0: token, index } of text.matchAll(TOKEN)) {
    if (token === "(") open.push(index + 1);
    const start = token === ")" ? open.pop() : undefined;
    if (start === undefined || !QUERY.test(text.slice(start, index))) continue;
    while ((found.at(-1)?.start ?? -1) > start) found.pop();
    found.push({ start, end: index });
  }
  return found;
}

/** Whether a text that starts with a bracketed query goes on as an expression does, and not as a statement. */
export function isExpression(text: string): boolean {
  const [first] = subqueriesIn(text);
  if (!first || !/^[\s(]+$/.test(text.slice(0, first.start))) return false;
  return !/^[\s)]*(?:$|[;\uFFFC]|(?:union|except|intersect|order|limit|offset)\b)/i.test(text.slice(first.end));
}

/** A fragment as a script of its subqueries, with the rest blanked. Undefined if it has none. */
export function subqueriesOf(variant: Variant): Variant | undefined {
  let text = "";
  for (const { start, end } of subqueriesIn(variant.text))
    text += `${" ".repeat(start - text.length)}${variant.text.slice(start, end)};`;
  return text ? { ...variant, text } : undefined;
}
