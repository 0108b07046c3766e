import { isPostgres, type Dialect } from "../dialect.ts";
import { nest } from "../lexer/brackets.ts";
import { isName, keyAt, seek, splitAt, words, type Token, type Tokens } from "../lexer/token.ts";
import { Unreadable } from "../unreadable.ts";
import type { TableName } from "./changes.ts";
import { nameOf, Reader } from "./reader.ts";

export interface RoutineName extends TableName {
  readonly isTrigger: boolean;
  /** The types of its arguments. Undefined where the name alone tells which routine is meant. */
  readonly signature: string | undefined;
}

/** What a statement does to a function, procedure or trigger. */
export type RoutineChange = { readonly routine: RoutineName } & (
  | { readonly action: "create-routine"; readonly ifAbsent: boolean }
  | { readonly action: "drop-routine" }
  | { readonly action: "rename-routine"; readonly to: TableName }
);

const VERBS = words("create alter drop");
const ROUTINES = words("function procedure proc routine trigger");
const OTHER_OBJECTS = words("table view index policy type schema cast operator aggregate extension event rule default");
/** Enough for `CREATE OR REPLACE DEFINER = a@b FUNCTION`. */
const HEAD_LENGTH = 12;
const TYPE_NAMES = new Map([
  ["int", "integer"],
  ["int4", "integer"],
  ["int2", "smallint"],
  ["int8", "bigint"],
  ["bool", "boolean"],
  ["decimal", "numeric"],
  ["float4", "real"],
  ["float", "double precision"],
  ["float8", "double precision"],
  ["char", "character"],
  ["varchar", "character varying"],
  ["timestamp", "timestamp without time zone"],
  ["timestamptz", "timestamp with time zone"],
  ["time", "time without time zone"],
  ["timetz", "time with time zone"],
]);

/** An argument's type, in one spelling. It comes last, after any mode, name and schema. */
function typeOf(argument: Tokens): string {
  const declared = argument.slice(0, seek(argument, words("default =")));
  const names = declared.filter(isName).map(nameOf);
  const last = names.at(-1) ?? "";
  const inFull = [...TYPE_NAMES.values()].find((type) => ` ${names.join(" ")}`.endsWith(` ${type}`));
  return `${inFull ?? TYPE_NAMES.get(last) ?? last}${declared.some(({ key }) => key === "[") ? "[]" : ""}`;
}

function signatureOf(list: Token): string {
  const isOutput = (argument: Tokens): boolean => keyAt(argument, 0) === "out" || keyAt(argument, 1) === "out";
  return splitAt(list.inner ?? [], ",")
    .filter((argument) => !isOutput(argument))
    .map(typeOf)
    .join();
}

function readName(reader: Reader, isTrigger: boolean, dialect: Dialect | undefined): RoutineName {
  const name = reader.tableName();
  const list = reader.key === "(" ? reader.take() : undefined;
  const hasOverloads = !dialect || isPostgres(dialect) || dialect === "snowflake";
  return { ...name, isTrigger, signature: list && hasOverloads ? signatureOf(list) : undefined };
}

function readChanges(tokens: Tokens, kind: number, dialect: Dialect | undefined): RoutineChange[] {
  const verb = keyAt(tokens, 0);
  const isTrigger = keyAt(tokens, kind) === "trigger";
  const reader = new Reader(tokens, kind + 1);
  const hasIf = reader.acceptIfExists();
  if (verb === "drop")
    return splitAt(reader.rest, ",").map((part) => ({
      action: "drop-routine",
      routine: readName(new Reader(part), isTrigger, dialect),
    }));
  const routine = readName(reader, isTrigger, dialect);
  // T-SQL's ALTER gives a whole new body.
  if (verb === "create" || dialect === "transactsql") return [{ action: "create-routine", routine, ifAbsent: hasIf }];
  if (reader.accept("rename", "to"))
    return [{ action: "rename-routine", routine, to: { schema: routine.schema, name: reader.name() } }];
  if (reader.accept("set", "schema"))
    return [{ action: "rename-routine", routine, to: { schema: reader.name(), name: routine.name } }];
  return [];
}

/** Reads a statement whose brackets are not nested yet. One that cannot be read is not known to change any routine. */
export function readRoutineChanges(flat: Tokens, dialect: Dialect | undefined): RoutineChange[] {
  if (!VERBS.has(keyAt(flat, 0))) return [];
  const head = flat.slice(0, HEAD_LENGTH);
  if (seek(head, ROUTINES) >= seek(head, OTHER_OBJECTS)) return [];
  try {
    const tokens = nest(flat);
    return readChanges(tokens, seek(tokens, ROUTINES), dialect);
  } catch (error) {
    if (error instanceof Unreadable || error instanceof RangeError) return [];
    throw error;
  }
}
