import type { TableName } from "../../../syntax/ddl/changes.ts";
import type { Dialect } from "../../../syntax/dialect.ts";
import type { Evaluator } from "../../../typescript/values/evaluator.ts";
import type { Call, Value } from "../../../typescript/values/value.ts";
import { dialectNamed } from "../../schema-tool.ts";
import { resultOf, termOf, type Step } from "./terms.ts";

const ENGINE = /^(pg|mysql|sqlite|singlestore|cockroach|mssql)(?=[A-Z])/;
const CASINGS = new Map([
  ["snakeCase", "snake_case"],
  ["camelCase", "camelCase"],
]);
const KINDS = new Map<string, "table" | "view">([
  ["table", "table"],
  ["view", "view"],
  ["materializedview", "view"],
]);

/** A call that defines a table or a view. */
export interface TableCall {
  /** It is the same for every value that stands for this table. */
  readonly call: Call;
  readonly args: readonly Value[];
  /** The calls that are made on its result, such as `enableRLS` and a view's `as`. */
  readonly later: readonly Step[];
  readonly from: string;
  readonly dialect: Dialect | undefined;
  readonly isView: boolean;
  readonly hasRowSecurity: boolean;
  /** Its own, which comes before that of the configuration. */
  readonly casing: string | undefined;
  /** Undefined where its name or its schema's is made at run time. */
  readonly named: NamedTable | undefined;
}

export interface NamedTable {
  /** In lower case, as the catalog has it. */
  readonly table: TableName;
  /** Its name and its schema's, in the letter case that the database has them in. */
  readonly spelling: string;
  readonly schema: string | undefined;
}

/** `pgTable` and a schema's `table` have one role. */
function roleOf({ name }: Step): string {
  return name.replace(ENGINE, "").toLowerCase();
}

/** The kind of thing that calling the last of these steps defines. */
function kindOf(steps: readonly Step[]): "table" | "view" | undefined {
  const roles = steps.filter(({ name }) => !CASINGS.has(name)).map(roleOf);
  const path = roles.join(".").replace(/^(schema|database)\.(existing\.)?/, "");
  const isCreated = path === "tablecreator." || path === "tablecreator.withrls";
  return isCreated ? "table" : KINDS.get(path.replace(/\.withrls$/, ""));
}

function nameOf(written: Value | undefined, makers: readonly Step[], evaluator: Evaluator): NamedTable | undefined {
  const rename = makers.find((step) => roleOf(step) === "tablecreator")?.args[0];
  const spelling = evaluator.textOf(rename && written ? resultOf(rename, [written], evaluator) : written);
  const holder = makers.find((step) => /^(schema|database)$/.test(roleOf(step)));
  const schema = evaluator.textOf(holder?.args[0]);
  if (spelling === undefined || (holder && schema === undefined)) return undefined;
  return { table: { schema: schema?.toLowerCase(), name: spelling.toLowerCase() }, spelling, schema };
}

export function tableCallOf(value: Value | undefined, evaluator: Evaluator): TableCall | undefined {
  const { from = "", steps = [] } = termOf(value, evaluator) ?? {};
  const index = steps.findIndex(({ call }, at) => call && kindOf(steps.slice(0, at + 1)));
  const { call, name, args = [] } = steps[index] ?? {};
  const [makers, later] = [steps.slice(0, index), steps.slice(index + 1)];
  // A member that is not called is one of its columns.
  if (!call || later.some((step) => !step.call)) return undefined;
  const [first] = makers;
  const engine = /\/(\w+)-core/.exec(from)?.[1];
  return {
    call,
    args,
    later,
    from,
    dialect: engine === "cockroach" ? "postgresql" : dialectNamed(engine),
    isView: kindOf(steps.slice(0, index + 1)) === "view",
    hasRowSecurity: name === "withRLS" || later.some((step) => step.name === "enableRLS"),
    casing: CASINGS.get(first?.name ?? "") ?? evaluator.textOf(first?.args[1]),
    named: nameOf(args[0], makers, evaluator),
  };
}
