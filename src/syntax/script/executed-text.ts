import { keyAt, seek, splitAt, words, type Token, type Tokens } from "../lexer/token.ts";
import { variablesAt, type Variables } from "./variables.ts";

/** A part that is known only at run time, as a template writes it. */
const UNKNOWN = "${unknown}";
const FORMAT_SPECIFIER = /%(?:(\d+)\$)?([sIL%])/g;
/** Variables that are made of each other can double a text at each step. */
const MAX_VARIABLES_FOLLOWED = 100;

function contentOf({ text, quote }: Token): string {
  return quote === "'" ? text.replaceAll("''", "'") : text;
}

function formatted([pattern = UNKNOWN, ...values]: readonly string[]): string {
  let next = 0;
  return pattern.replace(FORMAT_SPECIFIER, (_, position: string | undefined, kind: string) => {
    if (kind === "%") return "%";
    next = position ? Number(position) : next + 1;
    return kind === "L" ? "''" : (values[next - 1] ?? UNKNOWN);
  });
}

function evaluate(whole: Tokens, variables: Variables): string {
  let followed = 0;
  const textOf = (expression: Tokens): string =>
    splitAt(expression, "||")
      .flatMap((part) => splitAt(part, "+"))
      .map(termText)
      .join("");
  const termText = (term: Tokens): string => {
    const [first, second] = term;
    if (!first) return UNKNOWN;
    if (term.every(({ kind }) => kind === "string")) return term.map(contentOf).join("");
    if (first.key === "format" && second?.inner) return formatted(splitAt(second.inner, ",").map(textOf));
    if (first.key === "quote_ident" && second?.inner) return textOf(second.inner);
    const value = second ? undefined : (first.inner ?? variables.get(first.key));
    return value && followed++ < MAX_VARIABLES_FOLLOWED ? textOf(value) : UNKNOWN;
  };
  return textOf(whole);
}

/** The expression whose text an EXECUTE, or MySQL's PREPARE, runs. */
function executedExpression(statement: Tokens): Tokens {
  if (keyAt(statement, 0) === "prepare") return statement.slice(3);
  const start = /^(immediate|sp_executesql)$/.test(keyAt(statement, 1)) ? 2 : 1;
  return statement.slice(start, seek(statement, words("into using ,")));
}

/** The same, but for a variable that its block sets only once it is the variable's value. */
export function writtenExpression(statement: Tokens, block: Tokens): Tokens {
  const expression = executedExpression(statement);
  const [variables] = expression.length === 1 ? variablesAt(block, statement[0]?.start ?? 0) : [];
  return variables?.get(keyAt(expression, 0)) ?? expression;
}

/** The texts that an EXECUTE runs, as far as literals, `||`, `format` and the variables of its block show them. */
export function executedTexts(statement: Tokens, block: Tokens): string[] {
  const expression = executedExpression(statement);
  return variablesAt(block, statement[0]?.start ?? 0).map((variables) => evaluate(expression, variables));
}
