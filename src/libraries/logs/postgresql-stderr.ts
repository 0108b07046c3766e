import type { LogFormat, Message, Opening } from "../../source/logs/format.ts";
import { failedInBind, isFailure, Sessions } from "./postgresql-sessions.ts";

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

export const postgresqlStderr: LogFormat = {
  name: "PostgreSQL log",
  howToEnable: "set log_statement = 'all', or log_min_duration_statement = 0",
  open(emit) {
    const sessions = new Sessions(emit);
    // The server writes a message and its fields at once, so these belong to the last severity.
    let severity = "ERROR";

    function close(label: string, prefix: string, hasFailed: boolean, message: Message): void {
      if (label === "LOG") sessions.log(sessionOf(prefix), message);
      else if (label === "STATEMENT") sessions.echo(sessionOf(prefix), message, hasFailed);
      else if (label === "CONTEXT" && failedInBind(message.text)) sessions.end(sessionOf(prefix));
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
      const hasFailed = isFailure(severity);
      if (label === "DETAIL") return { text: "", continues };
      return {
        text: text.includes("#011") && FIRST_PIECE.test(prefix) ? text.replaceAll("#011", "\t") : text,
        separator: "",
        continues,
        close: (message) => close(label, prefix, hasFailed, message),
      };
    };
  },
};
