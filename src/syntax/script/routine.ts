import type { Span } from "../ast.ts";
import { nameOf } from "../ddl/reader.ts";
import { isPostgres } from "../dialect.ts";
import { nest } from "../lexer/brackets.ts";
import { tokenize, type LexOptions } from "../lexer/lexer.ts";
import { isName, keyAt, made, seek, spanOf, splitAt, words, type Token, type Tokens } from "../lexer/token.ts";
import type { Routine } from "../statement.ts";
import { statementsInBody, subqueriesIn } from "./procedural.ts";

const MODES = words("in out inout variadic");
const BODY_STARTERS = words("begin return select insert update delete replace set if with call");
/** A directive in the body, or a SET among the options. */
const VARIABLE_CONFLICT = /variable_conflict\W+(?:to\W+)?(use_column|use_variable)/i;
const PLPGSQL_NAMES = [
  "new",
  "old",
  "found",
  "sqlerrm",
  "sqlstate",
  "tg_op",
  "tg_name",
  "tg_table_name",
  "tg_table_schema",
  "tg_argv",
];

function argumentNames(list: Token | undefined): string[] {
  return splitAt(list?.inner ?? [], ",").flatMap((argument) => {
    const [name, type] = argument.filter(({ key }, index) => index > 0 || !MODES.has(key));
    return isName(name) && type ? [nameOf(name)] : [];
  });
}

function declaredNames(body: Tokens): string[] {
  const names: string[] = [];
  let inSection = false;
  for (const [index, token] of body.entries()) {
    const before = keyAt(body, index - 1);
    if (token.key === "declare") inSection = true;
    else if (token.key === "begin") inSection = false;
    else if (isName(token) && !BODY_STARTERS.has(token.key)) {
      const isListed = before === "," && keyAt(body, seekBack(body, index)) === "declare";
      const isLoopVariable = (before === "for" || before === "foreach") && keyAt(body, index + 1) === "in";
      if (before === "declare" || before === "<<" || isListed || isLoopVariable || (inSection && before === ";"))
        names.push(nameOf(token));
      if (token.key === "cursor") names.push(...argumentNames(body[index + 1]));
    }
  }
  return names;
}

/** The token before a list of names, as in MySQL's `DECLARE a, b INT`. */
function seekBack(tokens: Tokens, index: number): number {
  let at = index;
  while (keyAt(tokens, at - 1) === ",") at -= 2;
  return at - 1;
}

/** The tokens inside a string that holds a body, with their spans in the script. */
function tokensInString(string: Token, text: string, options: LexOptions): Tokens {
  const quote = string.quote ?? "'";
  const end = string.end - quote.length;
  const start = end - string.text.length;
  if (quote !== "'") return nest(tokenize(text.slice(0, end), options, start));

  // A doubled quote becomes one quote and a space, which keeps every offset.
  const body = string.text.replaceAll("''", "' ");
  const moved = <T extends Span>(span: T): T => ({ ...span, start: span.start + start, end: span.end + start });
  const onComment = (comment: Span): void => options.onComment?.(moved(comment));
  return nest(tokenize(body, { dialect: options.dialect, onComment }).map(moved));
}

interface RoutineBody {
  readonly routine: Routine;
  readonly tokens: Tokens;
  readonly statements: readonly Tokens[];
}

/** The statements of a function, procedure, trigger, rule or DO block. `kind` is the index of that word. */
export function readRoutine(tokens: Tokens, kind: number, text: string, options: LexOptions): RoutineBody {
  const isCallable = /^(function|procedure|proc)$/.test(keyAt(tokens, kind));
  const open = isCallable ? seek(tokens, "(", kind) : kind;
  const language = nameOf(tokens[seek(tokens, "language") + 1]);
  const string = tokens.find(
    (token, index) => token.kind === "string" && (keyAt(tokens, index - 1) === "as" || keyAt(tokens, 0) === "do"),
  );
  const begin = tokens.findIndex(
    ({ key }, index) => index > open && BODY_STARTERS.has(key) && !isTriggerEvent(tokens, index),
  );
  const isQuoted =
    !!string &&
    (isPostgres(options.dialect) || begin < 0 || tokens.indexOf(string) < begin || keyAt(tokens, begin) === "set");
  let body: Tokens = begin < 0 ? [] : tokens.slice(begin);
  if (isQuoted) body = /^(|sql|plpgsql)$/.test(language) ? tokensInString(string, text, options) : [];
  const [first] = body;
  if (first?.key === "return" && !isQuoted) body = [...made("select", first), ...body.slice(1)];
  const own = isCallable ? [nameOf(tokens[open - 1]), ...argumentNames(tokens[open])] : [];
  const header = tokens.slice(open + 1, isQuoted || begin < 0 ? undefined : begin);
  const isStored = keyAt(tokens, 0) !== "do";
  const isPlpgsql = (language === "plpgsql" || !isStored) && (options.dialect ?? "postgresql") === "postgresql";
  const { start, end } = spanOf(tokens);
  const onConflict = isPlpgsql ? (VARIABLE_CONFLICT.exec(text.slice(start, end))?.[1]?.toLowerCase() ?? "error") : "";
  return {
    routine: {
      variables: new Set([...PLPGSQL_NAMES, ...own, ...declaredNames(body)]),
      columnsFirst: onConflict === "use_column" || (language === "sql" && (isQuoted || isPostgres(options.dialect))),
      rejectsConflicts: onConflict === "error",
      isStored,
    },
    tokens: body,
    statements: [...subqueriesIn(header), ...statementsInBody(body)],
  };
}

/** The INSERT of `AFTER INSERT ON t`, or the SET of a function's options, starts no body. */
function isTriggerEvent(tokens: Tokens, index: number): boolean {
  const isOption = keyAt(tokens, index) === "with" && keyAt(tokens, index + 1) === "time";
  const next = keyAt(tokens, index + 1);
  return (
    isOption ||
    /^(before|after|of|or|on|character)$/.test(keyAt(tokens, index - 1)) ||
    next === "on" ||
    next === "of" ||
    (keyAt(tokens, index) === "if" && next === "not" && index < 6)
  );
}
