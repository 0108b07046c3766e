import { anyPattern } from "../../source/patterns.ts";
import { INFIX_WORDS, JOIN_MODIFIERS, LATE_CLAUSES, QUERY_VERBS } from "../../syntax/lexer/keywords.ts";
import { words } from "../../syntax/lexer/token.ts";

function startingWith(patterns: readonly RegExp[]): RegExp {
  return new RegExp(`^(?:${anyPattern(patterns).source})`, "i");
}

const BEFORE_VERB = /^(?:[\s(]|--[^\n]*|\/\*[^]*?\*\/)*/;
const OTHER_VERBS = words(`
  alter analyze begin call comment commit create deallocate declare desc describe do drop exec execute explain grant if
  lock pragma prepare refresh release revoke rollback save savepoint set show start truncate unlock use vacuum`);

/** Statements that hardly read as English. */
const STATEMENT = startingWith([
  /select\b(?:[^]*\bfrom\b|\s*(?:[\d$?:@'"`(*-]|[\w.]+\s?\(|(?:null|true|false|current_\w+)\b))/,
  /(?:insert|replace|merge)\s+(?:\w+\s+){0,2}into\s[^]*\b(?:values?|select|set|using)\b/,
  /update\s[^]*\bset\s[^]*=/,
  /delete\s+(?:\S+\s+)?from\s/,
  /with\s[^]*\bas\s*(?:(?:not\s+)?materialized\s*)?\(/,
  /(?:create|alter|drop)\s+(?:\w+\s+){0,3}(?:table|index|view|type|schema|extension|function|trigger|sequence)\s/,
  /(?:begin|commit|rollback|start\s+transaction)(?:\s+transaction)?\s*(?:;|$|isolation\s|read\s|to\s+savepoint\s)/,
  /(?:release\s+)?savepoint\s+\S+\s*$/,
  /set\s+(?:\w+\s+)?(?:transaction\s|\S+\s*(?:=|to\s+[\d'$]))/,
  /truncate\s+(?:table\s|["`]|\w+\s*;?$)/,
  /(?:call|pragma)\s+[\w."`]+\s?[(=]/,
  /(?:explain|lock\s+table|refresh\s+materialized)\s[^]*\b(?:select|update|delete|mode|view)\b/,
]);

/** How a line starts that carries on a statement which could have ended before it. */
const CLAUSE = startingWith([
  /(?:from|where|having|and|or|on|using|returning|when|window|into|values|as)(?:$|[\s("`])/,
  /(?:(?:inner|left|right|full|outer|cross|natural)\s+)*(?:(?:straight_)?join|apply)\b/,
  /(?:group|order)\s+by\b/,
  /(?:union|intersect|except)(?:\s+(?:all|distinct))?\s*(?:$|\(|select\b)/,
  /(?:limit|offset)\s*(?:$|[\d$?:@%(]|all\b)/,
  /fetch\s+(?:first|next)\b|for\s+(?:update|share|no\s+key|key)\b|lock\s+in\b|skip\s+locked\b|nowait\b/,
  /set(?:$|\s+\S+\s*=|\s*\()|do\s+(?:nothing|update)\b/,
  /(?:not\s+)?(?:in\s*\(|(?:between|i?like)\s+[\d$?:@%'])|is\s+(?:not|null|true|false|distinct)\b/,
  /(?:over|filter|option)\s*\(|within\s+group\b|(?:use|force|ignore)\s+index\b|(?:asc|desc)\s*(?:$|[,;]|nulls\b)/,
  /(?:add|drop|alter)\s+(?:column|constraint)\b/,
  /[,;]|\/\*|--(?!-)|::|\|\||(?:<>|!=|[<>]?=)\s|[-+*/<>]\s+(?:[$?(]|\d+\s*$|interval\b)/,
]);

const KEYWORDS = new Set([
  ...[INFIX_WORDS, JOIN_MODIFIERS, LATE_CLAUSES, QUERY_VERBS].flatMap((set) => [...set]),
  ...words(`
    all any as asc by case column conflict constraint desc distinct do duplicate else end exists first from index interval
    into join key last lateral locked mode next null nulls of on only rows returning set share skip then time using when where zone`),
]);
const QUOTED = /'[^']*(?:'|$)|"[^"]*"|`[^`]*`|--.*|\/\*.*/g;
/** A label, or the end of a sentence. */
const PUNCTUATION = /[a-z]:(?:\s|$)|[a-z](?:\.+|!)$/i;

/** Lines of test runners and of stack traces. */
const RUNNER = startingWith([
  /at .*(?::\d+:\d+|<anonymous>)\)?$/,
  /console\.(?:log|info|warn|error|debug)$|std(?:out|err) \| /,
  /[✔✓√✖✕✗×▶●○ℹ❯↓﹣] /,
  /(?:pass|fail) +\S+\.\w+|(?:not )?ok \d+ - /,
  /[-=_]{3,} .* [-=_]{3,}$/,
]);

export function isFromRunner(line: string): boolean {
  return RUNNER.test(line.trim());
}

export function isProse(line: string): boolean {
  return PUNCTUATION.test(line.replace(QUOTED, "?").trimEnd());
}

/** SQL puts at most two names in a row: a thing and its alias. */
function hasRunOfWords(line: string): boolean {
  let run = 0;
  return line
    .replace(QUOTED, "?")
    .split(/\s+/)
    .some((word) => (run = /^[a-z]+$/i.test(word) && !KEYWORDS.has(word.toLowerCase()) ? run + 1 : 0) > 2);
}

export function isClause(line: string): boolean {
  return CLAUSE.test(line.trim()) && !isProse(line) && !hasRunOfWords(line);
}

/** Whether a quote after a backslash is followed by a word that could not follow the end of a string. */
export function hasEscapedQuote(line: string): boolean {
  if (!line.includes("\\")) return false;
  const escapes = [...line.matchAll(/\\\\|\\['"] ?([a-z]\w*)/gi)];
  return escapes.some(([, word]) => word !== undefined && !KEYWORDS.has(word.toLowerCase()));
}

export function isStatement(text: string): boolean {
  return STATEMENT.test(text.replace(BEFORE_VERB, ""));
}

export function startsWithVerb(text: string): boolean {
  const verb = /^[a-z]+\b(?![.:])/i.exec(text.replace(BEFORE_VERB, ""))?.[0].toLowerCase() ?? "";
  return QUERY_VERBS.has(verb) || OTHER_VERBS.has(verb);
}
