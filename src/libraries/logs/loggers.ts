import type { LogEntry } from "../../source/logs/entry.ts";
import type { LogFormat, Message, Opening, StartMessage } from "../../source/logs/format.ts";
import { LIBRARIES } from "../index.ts";
import type { Logger } from "../logger.ts";
import { LoggedStatement } from "./logged-statement.ts";
import { isStatement, startsWithVerb } from "./sql-or-prose.ts";

const MAX_PREFIX = 300;
/** After a quote, a mark is in a value or in quoted code. */
const QUOTE = /["'`]/;
/** As in "search query:". The level of a message is no such word. */
const AFTER_WORD = /[a-z] $(?<!\b(?:[Ii]nfo|[Dd]ebug|[Ll]og|[Tt]race|[Vv]erbose|stdout|stderr) )/;
const TAP_COMMENT = /(?:^|\s)# /;

interface Marked {
  readonly prefix: string;
  readonly text: string;
  readonly isEcho: boolean;
}

function findMark(logger: Logger, line: string): Marked | undefined {
  const head = line.slice(0, MAX_PREFIX);
  const echo = logger.echo?.exec(head);
  const found = echo ?? logger.mark.exec(head);
  if (!found) return undefined;
  const prefix = line.slice(0, found.index);
  const isInPhrase = !echo && logger.isMarkCommon && AFTER_WORD.test(prefix);
  if (isInPhrase || QUOTE.test(prefix)) return undefined;
  return { prefix, text: line.slice(found.index + found[0].length), isEcho: !!echo };
}

/** Behind a margin the suffix ends a statement, even one with a quote that is never closed. */
function awaitsMargin({ margin, suffix }: Logger, line: string): boolean {
  return !!margin?.test(line) && !!suffix && line.search(suffix) < 0;
}

function withoutDigits(word: string): string {
  return word.replace(/\d+/g, "0");
}

/** A runner repeats its part of the first line's prefix on every line, though the time in it moves on. */
function withoutPrefix(line: string, prefix: string): string {
  let rest = line;
  for (const word of prefix.match(/\S+/g) ?? []) {
    const [found, own = ""] = /^\s*(\S+) ?/.exec(rest) ?? [];
    if (!found || withoutDigits(own) !== withoutDigits(word)) break;
    rest = rest.slice(found.length);
  }
  return rest;
}

/** node:test escapes a tab first, and then every backslash. */
function unescapeTap(text: string): string {
  return text.replace(/\\\\t|\\([\\#])/g, (_, character?: string) => character ?? "\t");
}

/** The one reader of all loggers. */
function readLogger(logger: Logger, emit: (entry: LogEntry) => void): StartMessage {
  let hasRuns = false;
  let lacksSequel: string | undefined;

  function runsOf(sql: string, isEcho: boolean, hasSequel: boolean): number {
    // Where only failures are logged, an echo is all that shows the run.
    if (isEcho) return hasRuns ? 0 : 1;
    hasRuns = true;
    // With two handlers, Python prints a statement twice before its values.
    const isRepeat = sql === lacksSequel && hasSequel;
    lacksSequel = hasSequel || logger.time ? undefined : sql;
    return isRepeat ? 0 : 1;
  }

  function open({ prefix, text, isEcho }: Marked, first: string): Opening {
    let isBehindMargin = awaitsMargin(logger, first);
    const unescape = TAP_COMMENT.test(prefix) ? unescapeTap : (line: string): string => line;
    const statement = new LoggedStatement(logger, unescape(text));
    const mayContinue = (line: string): string | undefined => statement.add(unescape(withoutPrefix(line, prefix)));

    function continues(line: string): string | undefined {
      if (!statement.hasSequel && logger.sequel?.test(line)) {
        statement.addSequel(line);
        return "";
      }
      const margin = isBehindMargin && logger.margin?.exec(line);
      isBehindMargin &&= awaitsMargin(logger, line);
      if (margin) return statement.addMarked(unescape(line.slice(margin.index + margin[0].length)));
      if (
        isEcho &&
        logger.echoesRawValues &&
        !findMark(logger, line) &&
        statement.takesAsValues(withoutPrefix(line, prefix))
      )
        return "";
      if (!statement.needsMore) return undefined;
      // A quote that is never closed must not lose the statements after it.
      return findMark(logger, line) ? undefined : mayContinue(line);
    }

    function close(message: Message): void {
      const { sql, isCut } = statement.sqlOf(message);
      if (!(logger.isMarkCommon ? isStatement(sql) : startsWithVerb(sql))) return;
      emit({
        line: message.line,
        sql: logger.unescape?.(sql) ?? sql,
        runs: runsOf(sql, isEcho, statement.hasSequel),
        milliseconds: statement.milliseconds,
        isCut: isCut || !!logger.omission?.test(sql),
      });
    }

    return { text: statement.first, continues, mayContinue, close };
  }

  return (line) => {
    const marked = findMark(logger, line);
    if (!marked) return undefined;
    const mayBeSql = /^\s*(?:$|--|\/\*|\($)/.test(marked.text) || startsWithVerb(marked.text);
    if (mayBeSql) return open(marked, line);
    // The logger's other lines hold values, which no other format must read.
    return logger.isMarkCommon ? undefined : { text: "" };
  };
}

export const LOGGER_FORMATS: readonly LogFormat[] = LIBRARIES.flatMap(({ name, logger }) =>
  logger ? [{ name, howToEnable: logger.howToEnable, open: (emit) => readLogger(logger, emit) }] : [],
);
