const LEAD = /^(?:[\s;]+|--[^\r\n]*|#[ \t][^\r\n]*|\/\*[^]*?\*\/)*/;
const HOLES = /^(?:\uFFFC\s*)+/;

/** The words that a statement, or a script with a query in it, starts with. */
const VERBS = `select insert replace merge update delete with create alter drop do begin start explain set pragma truncate
  lock copy declare call grant revoke commit rollback savepoint release analyze vacuum refresh comment show use`;
const VERB = new RegExp(String.raw`^(?:${VERBS.split(/\s+/).join("|")})\b`, "i");

const QUERIES = [
  /^select\b/i,
  /^(?:insert|replace|merge)\s+(?:\S+\s+){0,2}into\b/i,
  /^(?:insert|replace)\s+(?:ignore\s+)?\S+\s*(?:\([^)]*\)\s*)?(?:select|values?|set)\b/i,
  /^update\s[^]*\bset\b/i,
  /^delete\s+(?:\S+\s+){0,5}from\b/i,
  /^with\s[^]*\b(?:select|insert|replace|merge|update|delete)\b/i,
];
const OTHER_STATEMENTS = [
  /^(?:create|alter|drop)\s+(?:\w+\s+){0,3}(?:table|view|index|policy|function|trigger|procedure)\s/i,
  /^do\s+\$/i,
  /^truncate\s+table\s/i,
  // These wrap a query, or come before one.
  /^(?:begin|start\s+transaction|explain|set|pragma)\b[^]*\b(?:select|insert|replace|merge|update|delete|create)\s/i,
  /^(?:copy\s*\(|declare\s[^;]*\bfor\s)\s*(?:select|with)\b/i,
];
const SQL_PUNCTUATION = /\*|[=<>]|\w\(|\$\d|\?[^?]|\w_\w|\w\.\w|\b(?:where|join|values|group by|order by)\b/i;
const PLAINLY_SQL = [
  /^select\s+(?:distinct\s+)?(?:\*|count\()[^]*\bfrom\b/i,
  /\b(?:where|set|on)\s+[\w."`]+\s*(?:[=<>]|in\s*\(|is\s+(?:not\s+)?null)/i,
  /\)\s*values\s*\(/i,
];

/** `doubtful` text is a statement only if it parses. */
type Likeness = "statement" | "doubtful" | "none";

/** What says that a text is SQL: nothing; a known tag, call or comment; or a call that is surely a driver's. */
export type Marking = "none" | "marked" | "run";

/** Whether a text that starts so may be a statement. */
export function mayStartStatement(start: string): boolean {
  const body = start.trimStart();
  return body === "" || /^(?:[(;#\uFFFC]|--|\/\*)/.test(body) || VERB.test(body);
}

function hasShapeOfStatement(body: string): boolean {
  return [...QUERIES, ...OTHER_STATEMENTS].some((shape) => shape.test(body));
}

/** "Select items from cart, wishlist" parses. Sentences start with one capital, and lack SQL's punctuation. */
function likenessOfUnmarked(body: string): Likeness {
  if (PLAINLY_SQL.some((sign) => sign.test(body))) return "statement";
  if (/^select\b/i.test(body) && !/\bfrom\b|\w\(/i.test(body)) return "none";
  const hasPunctuation = SQL_PUNCTUATION.test(body);
  if (/^[A-Z]{2}/.test(body))
    return /\b(FROM|INTO|SET|TABLE|INDEX|VIEW)\s/.test(body) && hasPunctuation ? "statement" : "doubtful";
  return (/^[a-z]/.test(body) && hasPunctuation) || /\b(FROM|INTO|SET)\s/.test(body) ? "doubtful" : "none";
}

/** How much a text looks like a whole statement, or a script of them. */
export function likenessOf(text: string, marking: Marking): Likeness {
  const body = text.replace(LEAD, "");
  if (body.startsWith("(")) return likenessOf(body.replace(/^[(\s]+/, ""), marking) === "none" ? "none" : "doubtful";
  if (hasShapeOfStatement(body)) return marking === "none" ? likenessOfUnmarked(body) : "statement";
  const isMisspelt = /^\w+\s[^]*\b(?:from|into|set)\b/i.test(body);
  if (marking === "run" && (VERB.test(body) || HOLES.test(body) || isMisspelt)) return "statement";
  if (HOLES.test(body)) return marking === "none" ? "none" : likenessOf(body.replace(HOLES, ""), marking);
  const later = VERB.test(body) ? body.split(";").slice(1) : [];
  const query = later.map((each) => each.replace(LEAD, "")).find(hasShapeOfStatement);
  return query === undefined ? "none" : likenessOf(query, marking);
}
