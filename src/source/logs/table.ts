import type { Dialect } from "../../syntax/dialect.ts";
import { csvContinuation, csvFields } from "./csv.ts";
import type { LogEntry } from "./entry.ts";
import type { LogFormat, Message, StartMessage } from "./format.ts";

/** A server's own summary, with a header and a row for each statement. Columns are named in lower case. */
interface Table {
  readonly name: string;
  readonly howToEnable: string;
  readonly dialect: Dialect;
  /** `tsv` is what `mysql --batch` writes: no quotes, and backslash escapes. */
  readonly syntax: keyof typeof SYNTAXES;
  readonly text: string;
  readonly count: string;
  /** The columns that may hold the total time, each with the milliseconds in one of its units. */
  readonly time: Readonly<Record<string, number>>;
  /** Undefined for a row that holds no statement. */
  readonly statement?: (text: string) => Pick<LogEntry, "sql" | "isCut"> | undefined;
}

const ESCAPES: Readonly<Record<string, string>> = { n: "\n", t: "\t", 0: "\0" };

function tsvFields(row: string): string[] {
  return row
    .split("\t")
    .map((field) => field.replace(/\\([nt0\\])/g, (_, letter: string) => ESCAPES[letter] ?? letter));
}

const SYNTAXES = {
  csv: { delimiter: ",", fields: csvFields, continuation: csvContinuation },
  tsv: { delimiter: "\t", fields: tsvFields, continuation: () => () => undefined },
};

/** One word is a header only on the first line, since other output may have it too. */
function headerOf(table: Table, line: string, lineNumber: number): string[] | undefined {
  if (!/^[\w"?,\t ]+$/.test(line)) return undefined;
  const columns = line.toLowerCase().replaceAll('"', "").split(SYNTAXES[table.syntax].delimiter);
  const hasFigures = columns.some((column) => column === table.count || Object.hasOwn(table.time, column));
  return columns.includes(table.text) && (hasFigures || lineNumber === 1) ? columns : undefined;
}

function figure(field: string | undefined): number | undefined {
  const value = field ? Number(field) : NaN;
  return Number.isFinite(value) && value >= 0 ? value : undefined;
}

function rowsOf(table: Table, columns: readonly string[], emit: (entry: LogEntry) => void): StartMessage {
  const { dialect, statement = (sql): Pick<LogEntry, "sql" | "isCut"> => ({ sql }) } = table;
  const { fields, continuation, delimiter } = SYNTAXES[table.syntax];
  const [timeColumn = "", unit = 1] = Object.entries(table.time).find(([name]) => columns.includes(name)) ?? [];
  const [textAt, countAt] = [columns.indexOf(table.text), columns.indexOf(table.count)];
  const timeAt = timeColumn ? columns.indexOf(timeColumn) : -1;

  function isRow(line: string): boolean {
    if (countAt < 0 || line.split(delimiter).length < columns.length) return false;
    const row = fields(line);
    // A line of a list in SQL can have as many commas, but hardly a count and a statement in their places.
    return row?.length === columns.length && /^\d+$/.test(row[countAt] ?? "") && /^\w+ /.test(row[textAt] ?? "");
  }

  function close({ line, text, isCut }: Message): void {
    const row = fields(text);
    const mayLackText = isCut && textAt === columns.length - 1;
    if (row?.length !== columns.length || mayLackText) return emit({ line, sql: "", runs: 1, isCut: true, dialect });
    const found = statement(row[textAt] ?? "");
    const time = figure(row[timeAt]);
    if (found) emit({ line, runs: figure(row[countAt]) ?? 1, milliseconds: time && time * unit, dialect, ...found });
  }

  return (line) => (line === "" ? undefined : { text: line, continues: continuation(line, isRow), close });
}

/** Every line after the header is a row. */
export function tableFormat(table: Table): LogFormat {
  return {
    name: table.name,
    howToEnable: table.howToEnable,
    open(emit) {
      let startRow: StartMessage | undefined;
      return (line, lineNumber) => {
        const columns = headerOf(table, line, lineNumber);
        if (!columns) return startRow?.(line, lineNumber);
        startRow = rowsOf(table, columns, emit);
        return { text: "" };
      };
    },
  };
}
