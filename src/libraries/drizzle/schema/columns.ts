import type { Evaluator } from "../../../typescript/values/evaluator.ts";
import { propertiesOf } from "../../../typescript/values/shapes.ts";
import { isUndefined, type Value } from "../../../typescript/values/value.ts";
import type { ColumnFacts } from "../../definitions/table-changes.ts";
import { inCasing } from "./casing.ts";
import type { TableCall } from "./table-call.ts";
import { builderFor, entriesOf, resultOf, settle, termOf, type Step } from "./terms.ts";

const SERIAL = /^(small|big)?serial$/;
const IDENTITY = /^(identity|generated\w+AsIdentity|autoincrement)$/;
/** Drizzle itself fills those with a `$`, so an INSERT that it builds has them too. */
const DEFAULT = /^(default(Now|Random)?|\$default(Fn)?|\$onUpdate(Fn)?|generatedAlwaysAs)$/;
const TYPES = new Map([
  ["doublePrecision", "double"],
  ["mysqlEnum", "enum"],
  ["singlestoreEnum", "enum"],
]);

export interface Column extends ColumnFacts {
  /** What code calls it. */
  readonly key: string;
  readonly isPrimary?: boolean;
  readonly isUnique?: boolean;
  /** The functions that give the columns that it refers to. */
  readonly references?: readonly Value[];
}

export interface Columns {
  readonly known: readonly Column[];
  readonly isComplete: boolean;
}

/** `made` is the call that makes the column. An enum or a custom type is made by the call before it. */
function typeOf(made: Step, maker: Step | undefined, evaluator: Evaluator): string | undefined {
  if (made.name !== "") return TYPES.get(made.name) ?? made.name;
  if (maker?.name !== "customType") return evaluator.textOf(maker?.args[0]);
  const dataType = propertiesOf(maker.args[0], evaluator).known.get("dataType");
  const type = dataType && resultOf(dataType, [], evaluator);
  // `vector(${size})` starts with its name.
  return evaluator.textOf(type?.kind === "concatenation" ? (type.parts[0]?.value ?? type) : type);
}

/** Empty if it is given none, and undefined if that cannot be told. */
function givenName({ args: [first] }: Step, evaluator: Evaluator): string | undefined {
  const value = first && settle(first, evaluator);
  const isAbsent = !value || isUndefined(value);
  return isAbsent || value.kind === "object" || value.kind === "array" ? "" : evaluator.textOf(value);
}

function sourceOf({ node, module }: Value): string {
  return module.program.sourceOf(node);
}

function readColumn(key: string, value: Value, table: TableCall, evaluator: Evaluator): Column | undefined {
  const steps = termOf(value, evaluator)?.steps ?? [];
  const unnamed = steps.findIndex(({ name }) => name === "");
  const index = Math.max(unnamed, 0);
  const [made, ...modifiers] = steps.slice(index);
  const name = made?.call && givenName(made, evaluator);
  if (!made || name === undefined) return undefined;

  const all = (method: RegExp): Step[] => modifiers.filter((step) => method.test(step.name));
  const has = (method: RegExp): boolean => all(method).length > 0;
  const type = typeOf(made, steps[index - 1], evaluator);
  const isPrimary = has(/^primaryKey$/);
  const isRowId = table.dialect === "sqlite" && isPrimary && /^int(eger)?$/.test(made.name);
  const isCounted = SERIAL.test(made.name) || has(IDENTITY) || isRowId;
  return {
    key,
    name: name || inCasing(key, table.casing),
    type,
    hasDefault: isCounted || has(DEFAULT),
    isNotNull: isCounted || isPrimary || has(/^notNull$/),
    defaultCode: all(DEFAULT)
      .flatMap(({ args }) => args.map(sourceOf))
      .join(" "),
    isPrimary,
    // MySQL's SERIAL is also UNIQUE.
    isUnique: has(/^unique$/) || (made.name === "serial" && table.dialect === "mysql" && !isPrimary),
    references: all(/^references$/).flatMap(({ args }) => args.slice(0, 1)),
  };
}

/** The columns of an object, each read by `read`. A later key replaces an earlier one. */
export function columnsIn(
  object: Value,
  evaluator: Evaluator,
  read: (key: string, value: Value) => Column | undefined,
): Columns {
  const byKey = new Map(entriesOf(object, evaluator).map(({ key, value }) => [key, value]));
  const known = [...byKey].flatMap(([key, value]) => (key === undefined ? [] : (read(key, value) ?? [])));
  return { known, isComplete: known.length === byKey.size && known.length > 0 };
}

/** The columns that a table or view lists, as an object or through a callback. */
export function listedColumns(list: Value, table: TableCall, evaluator: Evaluator): Columns {
  const object = resultOf(list, [builderFor(list, table.from)], evaluator);
  return columnsIn(object, evaluator, (key, value) => readColumn(key, value, table, evaluator));
}
