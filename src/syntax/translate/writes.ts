import {
  absent,
  bracketed,
  follows,
  isName,
  keyAt,
  made,
  seek,
  spanOf,
  splitAt,
  words,
  type Token,
  type Tokens,
} from "../lexer/token.ts";

const VERBS = words("select insert replace update delete merge");
const ORDER_OR_LIMIT = words("order limit");
const AFTER_TABLES = words("where returning");
const JOINERS = words(", join straight_join");
const INSERT_SOURCES = words("values value select set with default exec execute");

function commaList(items: readonly Tokens[]): Token[] {
  return items.flatMap((item, index) => (index > 0 ? [...made(",", spanOf(item)), ...item] : item));
}

function isSeveral(tables: Tokens): boolean {
  return seek(tables, JOINERS) < tables.length || keyAt(tables, 0) === "(";
}

/** SQLite's `OR REPLACE` and its kin. */
function withoutConflictAction(tokens: Tokens): Tokens {
  return keyAt(tokens, 0) === "or" ? tokens.slice(2) : tokens;
}

function withoutPaging(tokens: Tokens): Tokens {
  const start = seek(tokens, ORDER_OR_LIMIT);
  return [...tokens.slice(0, start), ...tokens.slice(seek(tokens, "returning", start))];
}

function insertSource(source: Tokens): Tokens {
  const [first] = source;
  if (first?.key === "set") {
    const pairs = splitAt(source.slice(1, seek(source, "as")), ",");
    const columns = pairs.map((pair) => pair.slice(seek(pair, "=") - 1, seek(pair, "=")));
    return [
      bracketed(commaList(columns)),
      ...made("values", first),
      bracketed(commaList(pairs.map((pair) => pair.slice(seek(pair, "=") + 1)))),
    ];
  }
  if (first?.key === "exec" || first?.key === "execute")
    return [...made("values", first), bracketed(made("null", first))];
  if (first?.key !== "values" && first?.key !== "value") return source;
  if (source[1]?.inner?.length === 0) return made("default values", first);
  return [...made("values", first), ...source.slice(1, seek(source, "as")).filter(({ key }) => key !== "row")];
}

function insert(verb: Token, rest: Tokens): Tokens {
  const body = keyAt(rest, 0) === "into" ? rest.slice(1) : rest;
  const duplicate = body.findIndex((_, index) => follows(body, index, "on", "duplicate", "key", "update"));
  const end = duplicate < 0 ? seek(body, "returning") : duplicate;
  const source = Math.min(seek(body, INSERT_SOURCES, 1), end);
  const upsert =
    duplicate < 0
      ? body.slice(end)
      : [...made("on conflict do update set", body[duplicate] ?? verb), ...body.slice(duplicate + 4)];
  const target = body.slice(0, source).filter(({ inner }) => inner?.length !== 0);
  return [...made("insert into", verb), ...target, ...insertSource(body.slice(source, end)), ...upsert];
}

function update(verb: Token, rest: Tokens): Tokens {
  const set = seek(rest, "set");
  const tables = rest.slice(0, set);
  if (!isSeveral(tables)) return [verb, ...rest];
  const where = seek(rest, AFTER_TABLES, set);
  return [
    verb,
    absent("quoted", verb),
    ...rest.slice(set, where),
    ...made("from", verb),
    ...tables,
    ...rest.slice(where),
  ];
}

/** The names that a multi-table DELETE deletes from travel as its RETURNING list, which that form cannot have. */
function remove(verb: Token, rest: Tokens): Tokens {
  const hasNamesFirst = keyAt(rest, 0) !== "from";
  const body = hasNamesFirst ? rest : rest.slice(1);
  const where = seek(body, AFTER_TABLES);
  const split = Math.min(
    seek(body, "from"),
    keyAt(body, seek(body, "using") + 1) === "(" && isSeveral(body) ? where : seek(body, "using"),
    where,
  );
  const names = body.slice(0, split);
  if (split === where && !isSeveral(names)) return [verb, ...made("from", verb), ...body];
  if (keyAt(body, split) === "using" && !isSeveral(names) && names.at(-1)?.key !== "*") return [verb, ...rest];
  const targets = splitAt(names, ",").map((target) =>
    split === where ? target.slice(0, 1) : target.filter(isName).slice(-1),
  );
  const tables = split === where ? names : body.slice(split + 1, where);
  const end = seek(body, "returning", where);
  return [
    verb,
    ...made("from", verb),
    absent("quoted", verb),
    ...made("using", verb),
    ...tables,
    ...body.slice(where, end),
    ...made("returning", body.at(-1) ?? verb),
    ...commaList(targets),
  ];
}

function translateWrite(verb: Token, rest: Tokens): Tokens {
  switch (verb.key) {
    case "insert":
    case "replace":
      return insert(verb, withoutConflictAction(rest));
    case "update":
      return update(verb, withoutPaging(withoutConflictAction(rest)));
    case "delete":
      return remove(verb, withoutPaging(rest));
    default:
      return keyAt(rest, 0) === "into" ? [verb, ...rest] : [verb, ...made("into", verb), ...rest];
  }
}

/** Puts INSERT, REPLACE, UPDATE, DELETE and MERGE in PostgreSQL's order of words. */
export function translateWrites(tokens: Tokens): Tokens {
  const at = seek(tokens, VERBS);
  const verb = tokens[at];
  if (!verb || verb.key === "select") return tokens;
  return [...tokens.slice(0, at), ...translateWrite(verb, tokens.slice(at + 1))];
}
