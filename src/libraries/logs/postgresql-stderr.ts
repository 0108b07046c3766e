import type { LogFormat, Message, Opening } from "../../source/logs/format.ts";
import { failedInBind, isFailure, isRaised, PREPARED, Sessions } from "./postgresql-sessions.ts";

const SEVERITIES = ["LOG", "ERROR", "FATAL", "PANIC", "WARNING", "NOTICE", "INFO", "DEBUG"];
const FIELDS = ["STATEMENT", "DETAIL", "HINT", "QUERY", "CONTEXT", "LOCATION", "BACKTRACE"];
/** Whatever stands before the first label is the log_line_prefix. log_error_verbosity=verbose adds the SQLSTATE. */
const LABEL = new RegExp(`(${[...SEVERITIES, ...FIELDS].join("|")}): {2}(?:[0-9A-Z]{5}: )?`);

/** The usual ways to write %p and %c, and Heroku's. */
const SESSION = /\[(?:postgres\.)?(\d+)(?:-\d+)?\]|\b(?:pid|proc)=(\d+)|\b([\da-f]{8}\.[\da-f]{1,6})\b/;
/** syslog numbers each message and its pieces. */
const FIRST_PIECE = /\[(\d+)-\d+\] /;

function sessionOf(prefix: string): string {
  const match = SESSION.exec(prefix);
  return match?.[1] ?? match?.[2] ?? match?.[3] ?? "";
}

function withoutDigits(text: string): string {
  return text.replace(/\d/g, "0");
}

/** syslog breaks a long line where it likes, and writes a tab as #011. */
function syslogPiece(prefix: string, line: string): string | undefined {
  const [first, next] = [FIRST_PIECE.exec(prefix), FIRST_PIECE.exec(line)];
  if (!first || !next || first[1] !== next[1] || first[0] === next[0]) return undefined;
  if (sessionOf(prefix) !== sessionOf(line)) return undefined;
  const piece = line.slice(next.index + next[0].length).replaceAll("#011", "\t");
  if (piece.startsWith("\t")) return `\n${piece.slice(1)}`;
  return LABEL.test(piece) ? undefined : piece;
}

/** The server starts each further line with a tab. A collector may stamp those lines as it did the first. */
function continuation(prefix: string, line: string): string | undefined {
  const tab = line.indexOf("\t");
  if (tab === 0) return `\n${line.slice(1)}`;
  const piece = prefix.includes("] ") && line.includes("-") ? syslogPiece(prefix, line) : undefined;
  if (piece !== undefined || tab < 0 || tab > prefix.length) return piece;
  const isStamp = line[tab - 1] === " " && withoutDigits(line.slice(0, tab)) === withoutDigits(prefix.slice(0, tab));
  return isStamp ? `\n${line.slice(tab + 1)}` : undefined;
}

/** A message of the severity LOG. Its next field starts before it is closed, and may change what it means. */
interface Logged {
  readonly session: string;
  isRaised: boolean;
  awaitsDetail: boolean;
  message: Message | undefined;
}

export const postgresqlStderr: LogFormat = {
  name: "PostgreSQL log",
  howToEnable: "set log_statement = 'all', or log_min_duration_statement = 0",
  open(emit) {
    const sessions = new Sessions(emit);
    // The server writes a message and its fields at once, so these belong to the last severity.
    let severity = "ERROR";
    let latest: Logged | undefined;

    function openLog(session: string): Opening["close"] {
      const logged: Logged = { session, isRaised: false, awaitsDetail: false, message: undefined };
      latest = logged;
      return (message) => {
        logged.message = message;
        if (!logged.isRaised && !logged.awaitsDetail) sessions.log(session, message);
      };
    }

    function openPrepared(logged: Logged): Opening["close"] {
      logged.awaitsDetail = true;
      return ({ text, isCut }) => {
        logged.awaitsDetail = false;
        if (logged.message)
          sessions.log(logged.session, { ...logged.message, isCut: isCut || logged.message.isCut }, text);
      };
    }

    /** Gives what to do with the whole message, if anything. */
    function open(label: string, prefix: string, text: string): Opening["close"] {
      if (label === "LOG") return openLog(sessionOf(prefix));
      const logged = latest?.message ? undefined : latest;
      if (label === "DETAIL") return logged && text.startsWith(PREPARED) ? openPrepared(logged) : undefined;
      if (label === "CONTEXT") {
        if (logged) logged.isRaised = isRaised(text);
        return (message) => failedInBind(message.text) && sessions.end(sessionOf(prefix));
      }
      const hasFailed = isFailure(severity);
      return (message) => label === "STATEMENT" && sessions.echo(sessionOf(prefix), message, hasFailed);
    }

    return (line): Opening | undefined => {
      const match = LABEL.exec(line);
      if (!match) return undefined;
      const [label = "", prefix] = [match[1], line.slice(0, match.index)];
      const text = line.slice(match.index + match[0].length);
      // Other programs pad such labels to line them up.
      if (text.startsWith(" ") && (label === "INFO" || label === "DEBUG")) return undefined;
      const continues = (next: string): string | undefined => continuation(prefix, next);
      if (SEVERITIES.includes(label)) severity = label;
      const close = open(label, prefix, text);
      if (!close) return { text: "", continues };
      return {
        text: text.includes("#011") && FIRST_PIECE.test(prefix) ? text.replaceAll("#011", "\t") : text,
        separator: "",
        continues,
        close,
      };
    };
  },
};
