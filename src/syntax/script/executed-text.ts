import { keyAt, seek, splitAt, words, type Token, type Tokens } from "../lexer/token.ts";

/** A part that is known only at run time, as a template writes it. */
const UNKNOWN = "${unknown}";
const FORMAT_SPECIFIER = /%(?:(\d+)\$)?([sIL%])/g;

function contentOf({ text, quote }: Token): string {
  return quote === "'" ? text.replaceAll("''", "'") : text;
}

function formatted(list: Tokens): string {
  const [pattern = UNKNOWN, ...values] = splitAt(list, ",").map(textOf);
  let next = 0;
  return pattern.replace(FORMAT_SPECIFIER, (_, position: string | undefined, kind: string) => {
    if (kind === "%") return "%";
    next = position ? Number(position) : next + 1;
    return kind === "L" ? "''" : (values[next - 1] ?? UNKNOWN);
  });
}

function termText(term: Tokens): string {
  const [first, second] = term;
  if (first && term.every(({ kind }) => kind === "string")) return term.map(contentOf).join("");
  if (first?.inner && !second) return textOf(first.inner);
  if (first?.key === "format" && second?.inner) return formatted(second.inner);
  return first?.key === "quote_ident" && second?.inner ? textOf(second.inner) : UNKNOWN;
}

function textOf(expression: Tokens): string {
  return splitAt(expression, "||")
    .flatMap((part) => splitAt(part, "+"))
    .map(termText)
    .join("");
}

/** The SQL that an EXECUTE runs, as far as its literals, `||` and `format` show it. */
export function executedText(statement: Tokens): string {
  const start = /^(immediate|sp_executesql)$/.test(keyAt(statement, 1)) ? 2 : 1;
  return textOf(statement.slice(start, seek(statement, words("into using ,"))));
}
