import { closeSync, openSync, readSync, statSync } from "node:fs";
import { upPartOf } from "../../libraries/layout.ts";
import { decode } from "../../source/decode.ts";
import { dialectOfText } from "../../source/infer-dialect.ts";
import { keyAt, type Tokens } from "../../syntax/lexer/token.ts";
import { splitScript } from "../../syntax/script/split.ts";
import { foreignEngineOf } from "../../typescript/other-engines.ts";
import { isCodeFile } from "./source.ts";

const HEAD_BYTES = 32_768;
const SAMPLE_SIZE = 16;
const CREATES_TABLE = /^create (?:or replace |unlogged |virtual |foreign )*table (?:if not exists )?(?:\S+ \. )*(\S+)/;
const ALTERS_TABLE = /^(?:alter table (?:if exists )?|create unique index .*?\bon )(?:only )?(?:\S+ \. )*(\S+)/;
const DUMP_HEADING = /^-- (PostgreSQL database|MySQL|MariaDB) dump/m;
const DEFINES = /^(create (?!(global |local )?temp)|alter |grant |do )/;

const MAY_DEFINE = /\b(create|alter|grant)\s|\bdo\s+(\$|language)/i;
const OPENING = String.raw`(?:^|;)(?:\s|--.*\n)*`;
const READS = new RegExp(String.raw`${OPENING}select\b[^;]*\bfrom\b`, "i");
const WRITES = new RegExp(String.raw`${OPENING}(?:update|delete|merge|with|insert\b[^;]*\bselect)\b`, "i");

/** What the start of a SQL file holds. */
export interface Contents {
  /** The names of the tables that it creates. */
  readonly tables: readonly string[];
  /** The names of those that it alters, or gives a key. */
  readonly altered?: readonly string[];
  readonly defines: boolean;
  /** A dump may have many functions before its first table. */
  readonly isDump?: boolean;
  /** It has a query that returns rows, or one that changes them. An INSERT of values is only data. */
  readonly reads: boolean;
  readonly writes: boolean;
  /** The engine that it is written for, if sqllint does not read that engine. */
  readonly engine: string | undefined;
}

/** One buffer serves every file, since its bytes are decoded at once. */
const HEAD = Buffer.allocUnsafe(HEAD_BYTES);

/** The start of a file, or nothing if it cannot be read. */
export function headOf(path: string): string {
  let file: number | undefined;
  try {
    if (!statSync(path).isFile()) return "";
    file = openSync(path, "r");
    return decode(HEAD.subarray(0, readSync(file, HEAD))) ?? "";
  } catch {
    return "";
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

function startsWith(tokens: Tokens, first: RegExp, later?: string): boolean {
  return first.test(keyAt(tokens, 0)) && (!later || tokens.some(({ key }) => key === later));
}

/** Code is sniffed only once it is known to be a migration. */
export function sniff(path: string): Contents {
  if (isCodeFile(path)) return { tables: [], defines: true, reads: false, writes: false, engine: undefined };
  const text = upPartOf(headOf(path));
  // Most files that a search opens are queries, and their words tell enough.
  if (!MAY_DEFINE.test(text) && !DUMP_HEADING.test(text.slice(0, 500)))
    return { tables: [], defines: false, reads: READS.test(text), writes: WRITES.test(text), engine: undefined };
  const statements = [...splitScript(text, { dialect: dialectOfText(text) })];
  const openings = statements.map((tokens) =>
    tokens
      .slice(0, 12)
      .map(({ start, end }) =>
        text
          .slice(start, end)
          .toLowerCase()
          .replace(/["`[\]]/g, ""),
      )
      .join(" "),
  );
  return {
    tables: openings.flatMap((opening) => CREATES_TABLE.exec(opening)?.[1] ?? []),
    altered: openings.flatMap((opening) => ALTERS_TABLE.exec(opening)?.[1] ?? []),
    isDump: DUMP_HEADING.test(text.slice(0, 500)),
    defines: openings.some((opening) => DEFINES.test(opening)),
    reads: statements.some((tokens) => startsWith(tokens, /^select$/, "from")),
    writes: statements.some(
      (tokens) => startsWith(tokens, /^(update|delete|merge|with)$/) || startsWith(tokens, /^insert$/, "select"),
    ),
    engine: foreignEngineOf(text, ""),
  };
}

/** A few of these, evenly spread, the first among them. */
export function sampleOf<T>(all: readonly T[]): T[] {
  const step = Math.ceil(all.length / SAMPLE_SIZE);
  return all.filter((_, index) => index % step === 0);
}

export function shareOf<T>(all: readonly T[], has: (each: T) => unknown): number {
  return all.filter(has).length / Math.max(1, all.length);
}
