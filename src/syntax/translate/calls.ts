import type { Dialect } from "../dialect.ts";
import { endsOperand, startsQuery } from "../lexer/keywords.ts";
import {
  asName,
  bracketed,
  follows,
  keyAt,
  made,
  seek,
  splitAt,
  words,
  type Token,
  type Tokens,
} from "../lexer/token.ts";
import { rewrite, type Edit } from "./rewrite.ts";

/** Functions elsewhere, and keywords or special forms in PostgreSQL. */
const PLAIN_FUNCTIONS = words(`
  timestamp time char nchar isnull default current_date current_time current_timestamp current_user localtime
  localtimestamp session_user system_user user current_schema json json_array json_object json_query json_value
  json_objectagg json_arrayagg struct decimal`);
const TAKE_A_UNIT = words(`
  timestampdiff timestampadd dateadd datediff datediff_big datepart datename datetrunc date_trunc date_part date_diff
  timestamp_diff timestamp_trunc datetime_diff datetime_trunc get_format last_day`);
const ARGUMENT_TAILS = words("separator using columns returning ignore respect limit as");

const UNITS = "(?:micro|milli|nano)?second|minute|hour|day|week|month|quarter|year|dayofyear|weekday|epoch";
const SHORT_UNITS = "yy|yyyy|qq|mm|wk|dd|dw|hh|mi|ss|ms";
/** Also in the plural, and in MySQL's pairs such as `day_hour`. */
export const TIME_UNIT = new RegExp(`^(?:(?:${UNITS})s?(?:_[a-z]+)?|${SHORT_UNITS})$`);

function cast(name: Token, group: Token, operand: Tokens): Edit {
  return [2, ...made("cast", name), bracketed([...operand, ...made("as text", operand.at(-1) ?? group)], group)];
}

function withUnitsAsStrings(args: Tokens): Tokens {
  const standsAlone = (index: number): boolean =>
    (index === 0 || keyAt(args, index - 1) === ",") && (index === args.length - 1 || keyAt(args, index + 1) === ",");
  return args.map((arg, index) =>
    TIME_UNIT.test(arg.key) && standsAlone(index) ? { ...arg, kind: "string", key: "" } : arg,
  );
}

function translateCall(name: Token, group: Token, args: Tokens, dialect: Dialect | undefined): Edit | undefined {
  switch (name.key) {
    case "cast":
    case "try_cast":
    case "safe_cast":
      return cast(name, group, args.slice(0, seek(args, "as")));
    case "convert":
    case "try_convert":
      return cast(
        name,
        group,
        splitAt(args.slice(0, seek(args, "using")), ",")[dialect === "transactsql" ? 1 : 0] ?? [],
      );
    case "against":
      return [2, ...made("+", name), bracketed(args.slice(0, Math.min(seek(args, "in"), seek(args, "with"))), group)];
    case "json_table":
    case "raise":
      return [2, asName(name), bracketed(splitAt(args, ",")[name.key === "raise" ? 1 : 0] ?? [], group)];
    case "table":
      return [2, ...args];
  }
  if (TAKE_A_UNIT.has(name.key)) return [2, name, bracketed(withUnitsAsStrings(args), group)];
  const hasTail = seek(args, ARGUMENT_TAILS, 1) < args.length;
  if (!hasTail && !PLAIN_FUNCTIONS.has(name.key)) return undefined;
  const kept = splitAt(args, ",").flatMap((arg, index) => [
    ...(index > 0 ? made(",", group) : []),
    ...arg.slice(0, seek(arg, ARGUMENT_TAILS, 1)),
  ]);
  return [2, asName(name), bracketed(hasTail ? kept : args, group)];
}

/** Whether a `VALUES (…)` is MySQL's function, and not a list of rows. With nothing `before` it, it starts `tokens`. */
function isInsertedValue(tokens: Tokens, before: Token | undefined): boolean {
  if (before) return before.kind === "symbol" && keyAt(tokens, 2) !== "union";
  const hasNextRow = keyAt(tokens, 2) === "," && keyAt(tokens, 3) === "(";
  return tokens.length > 2 && !hasNextRow && keyAt(tokens, 2) !== "union";
}

/** Whether a keyword before brackets is another dialect's function of that name. */
function isKeywordCalled({ key }: Token, args: Tokens, before: Token | undefined, tokens: Tokens): boolean {
  if (key === "values") return isInsertedValue(tokens, before);
  if (key === "offset") return !before;
  if (key !== "like" && key !== "interval") return false;
  return !endsOperand(before) && before?.key !== "not" && args.some((arg) => arg.key === ",");
}

/** Function calls whose name or arguments PostgreSQL's grammar rejects. */
export function translateCalls(tokens: Tokens, dialect: Dialect | undefined): Tokens {
  return rewrite(tokens, (token, index, done) => {
    const group = tokens[index + 1];
    if (token.key === "match" && !group?.inner && follows(tokens, index + 2, "against")) return [1];
    // A field or method of a value, as in T-SQL's `(…).value('.', 'int')`.
    const afterValue = token.key === "." && (!!done.at(-1)?.inner || done.at(-1)?.kind === "param");
    if (afterValue && group?.key !== "*") return keyAt(tokens, index + 2) === "(" ? [1, ...made("+", token)] : [2];
    if (/^(array|struct)$/.test(token.key) && group?.key === "<") {
      const end = tokens.findIndex((each, at) => at > index && each.inner && keyAt(tokens, at - 1).startsWith(">"));
      if (end > 0) return [end - index, token.key === "array" ? token : asName(token)];
    }
    if (token.kind !== "word" || group?.key !== "(" || !group.inner || startsQuery(group.inner)) return undefined;
    const before = done.at(-1);
    if (before?.key === "into" || before?.key === "::" || before?.key === "as") return undefined;
    if (isKeywordCalled(token, group.inner, before, tokens)) return [1, asName(token)];
    return endsOperand(token) ? translateCall(token, group, group.inner, dialect) : undefined;
  });
}
