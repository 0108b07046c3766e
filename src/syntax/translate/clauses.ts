import { needsRecursiveKeyword, type Dialect } from "../dialect.ts";
import { endsOperand, LATE_CLAUSES, SET_OPERATORS } from "../lexer/keywords.ts";
import { bracketed, follows, keyAt, made, seek, words, type Token, type Tokens } from "../lexer/token.ts";
import { rewrite, type Edit } from "./rewrite.ts";

const MODIFIERS = words(`
  sql_calc_found_rows sql_no_cache sql_cache sql_small_result sql_big_result sql_buffer_result high_priority
  low_priority overwrite delayed quick straight_join ignore`);
const BEFORE_MODIFIER = words("select distinct all insert replace update delete");
const AFTER_INTO = new Set([...LATE_CLAUSES, "from", "where"]);
const AFTER_OUTPUT = words("from where values select default option");

function clause(
  tokens: Tokens,
  token: Token,
  index: number,
  before: Token | undefined,
  dialect: Dialect | undefined,
): Edit | undefined {
  const next = tokens[index + 1] ?? token;
  switch (token.key) {
    case "with":
      if (next.key === "xmlnamespaces") return keyAt(tokens, index + 3) === "," ? [4, token] : [3];
      return !before && next.key !== "recursive" && !needsRecursiveKeyword(dialect)
        ? [1, token, ...made("recursive", token)]
        : undefined;
    case "distinctrow":
      return [1, ...made("distinct", token)];
    case "minus":
      return next.key === "select" || next.key === "(" ? [1, ...made("except", token)] : undefined;
    case "as":
      return before?.key === "select" || before?.key === "distinct" ? [2] : undefined;
    case "values": {
      if (before?.key !== "from" && before?.key !== "join") return undefined;
      let end = index + 2;
      while (keyAt(tokens, end) === "," && keyAt(tokens, end + 1) === "(") end += 2;
      return [end - index, bracketed(tokens.slice(index, end))];
    }
    case "row":
      if (before?.key === "insert") return [1, ...made("default values", token)];
      return keyAt(tokens, 0) === "values" ? [1] : undefined;
    case ",":
      return next.key === "from" && (dialect === "bigquery" || dialect === "snowflake") ? [1] : undefined;
    case "by": {
      const after = tokens[index + 2];
      const isOperand = after?.kind === "word" && !LATE_CLAUSES.has(after.key) && endsOperand(after);
      return next.key === "all" && !isOperand ? [2, token, ...made("1", next)] : undefined;
    }
    case "limit": {
      const count = keyAt(tokens, index + 2) === "," ? tokens[index + 3] : undefined;
      return count && [4, token, count, ...made("offset", next), next];
    }
    case "qualify": {
      const end = seek(tokens, LATE_CLAUSES, index + 1);
      return [
        end - index,
        ...made("window qualify as", token),
        bracketed([...made("order by", token), ...tokens.slice(index + 1, end)]),
      ];
    }
    case "into":
      // SELECT … INTO fills variables, a file or a new table.
      return tokens.slice(0, index).some(({ key }) => key === "select")
        ? [seek(tokens, AFTER_INTO, index) - index]
        : undefined;
    case "output":
      return /^(inserted|deleted|action)$/i.test(next.text) ? [seek(tokens, AFTER_OUTPUT, index) - index] : undefined;
    case "for":
      return next.key === "xml" || next.key === "json"
        ? [
            tokens.length - index,
            ...(tokens.some(({ key }) => key === "top" || key === "fetch") ? [] : made("limit 1", token)),
          ]
        : undefined;
    default:
      return undefined;
  }
}

/** MySQL 5 sorts in GROUP BY. */
function withoutGroupOrder(tokens: Tokens): Tokens {
  const start = seek(tokens, "group");
  if (start === tokens.length) return tokens;
  const end = seek(tokens, LATE_CLAUSES, start + 1);
  return tokens.filter(({ key }, index) => index < start || index > end || (key !== "asc" && key !== "desc"));
}

/** The clauses and modifiers of one query that PostgreSQL spells another way or lacks. */
export function translateClauses(tokens: Tokens, dialect: Dialect | undefined): Tokens {
  let limit: Tokens = [];
  const translated = rewrite(tokens, (token, index, done) => {
    const before = done.at(-1);
    const next = tokens[index + 1];
    if (BEFORE_MODIFIER.has(before?.key ?? "") && next && (next.kind !== "symbol" || next.key === "*")) {
      if (MODIFIERS.has(token.key)) return [1];
      if (token.key === "top" && (next.kind === "number" || next.kind === "param" || next.inner)) {
        const isPercent = keyAt(tokens, index + 2) === "percent";
        const hasTies = follows(tokens, index + (isPercent ? 3 : 2), "with", "ties");
        if (/^(select|distinct|all)$/.test(before?.key ?? ""))
          limit = [...made("limit", token), ...(isPercent || hasTies ? made("100", next) : [next])];
        return [2 + (isPercent ? 1 : 0) + (hasTies ? 2 : 0)];
      }
    }
    return clause(tokens, token, index, before, dialect);
  });
  // In a set operation TOP belongs to one branch, and a LIMIT would belong to all.
  const isSetOperation = seek(translated, SET_OPERATORS) < translated.length;
  return withoutGroupOrder(isSetOperation ? translated : [...translated, ...limit]);
}
