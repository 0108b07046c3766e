import { endsOperand, startsQuery } from "../lexer/keywords.ts";
import { bracketed, follows, keyAt, made, seek, words, type Token, type Tokens } from "../lexer/token.ts";
import { rewrite } from "./rewrite.ts";

const AFTER_SYSTEM_TIME = words("as where join inner left right cross group order limit union ,");
const AFTER_STAR = words("from ,");

/** `AS OF x`, `BETWEEN x AND y` and the like run up to the next clause, and here take a bare alias with them. */
function systemTimeLength(tokens: Tokens, index: number): number {
  const first = index + (keyAt(tokens, index + 2) === "as" ? 4 : 3);
  const end = seek(tokens, AFTER_SYSTEM_TIME, first);
  const hasAlias =
    tokens[end - 1]?.kind === "word" &&
    (end - 1 > first || keyAt(tokens, index + 2) === "all") &&
    endsOperand(tokens[end - 2]);
  return end - index - (hasAlias || (keyAt(tokens, index + 2) === "all" && end > first) ? 1 : 0);
}

/** The length of a hint or modifier that changes neither the tables that are read nor the conditions on them. */
function hintLength(tokens: Tokens, index: number, before: Token | undefined): number {
  const next = keyAt(tokens, index + 1);
  const throughBrackets = (): number => seek(tokens, "(", index) - index + 1;
  switch (keyAt(tokens, index)) {
    case "use":
    case "force":
    case "ignore":
    case "respect":
      if (next === "nulls") return 2;
      return /^(index|key|vindex)$/.test(next) ? throughBrackets() : 0;
    case "{":
      return next === "oj" ? 2 : 0;
    case "}":
      return tokens.some((_, at) => follows(tokens, at, "{", "oj")) ? 1 : 0;
    case "limit":
      return follows(tokens, index + 1, "rows", "examined") ? 4 : 0;
    case "rows":
      return next === "examined" ? 3 : 0;
    case "indexed":
      return next === "by" ? 3 : 0;
    case "not":
      return next === "indexed" ? 2 : 0;
    case "by":
      return next === "name" && /^(union|all|distinct)$/.test(before?.key ?? "") ? 2 : 0;
    case "with":
      if (next === "offset") return keyAt(tokens, index + 2) === "as" ? 4 : 2;
      return before && /^(\(|rollup|cube)$/.test(next) ? 2 : 0;
    case "partition":
    case "option":
    case "sample":
    case "at":
    case "before":
      return next === "(" && endsOperand(before) ? 2 : 0;
    case "tablesample":
      return throughBrackets();
    case "hash":
    case "loop":
    case "merge":
    case "remote":
      return next === "join" && /^(inner|left|right|full|outer)$/.test(before?.key ?? "") ? 1 : 0;
    case "lock":
      return follows(tokens, index + 1, "in", "share", "mode") ? 4 : 0;
    case "for":
      return next === "system_time" ? systemTimeLength(tokens, index) : 0;
    case "(":
      return tokens[index]?.inner?.length === 1 && keyAt(tokens[index].inner, 0) === "nolock" ? 1 : 0;
    default:
      return 0;
  }
}

/** Drops index hints, table hints, sampling, and what follows a star in `* EXCEPT (a)`. */
export function translateHints(tokens: Tokens): Tokens {
  return rewrite(tokens, (token, index, done) => {
    const before = done.at(-1);
    const next = tokens[index + 1];
    const afterStar = before?.key === "*" && /^(select|distinct|,|\.)$/.test(done.at(-2)?.key ?? "");
    if (
      afterStar &&
      /^(except|exclude|replace|rename|ilike)$/.test(token.key) &&
      next?.key !== "select" &&
      !startsQuery(next?.inner)
    ) {
      return [seek(tokens, AFTER_STAR, index) - index];
    }
    // These make new columns of a table's own, so what they give is as unknown as a function's result.
    if (/^(pivot|unpivot|match_recognize)$/.test(token.key) && next?.inner && endsOperand(before)) {
      return [2, ...made("cross join pivot", token), bracketed([], next)];
    }
    const length = hintLength(tokens, index, before);
    return length > 0 ? [length] : undefined;
  });
}
