import { columnOfField, type Model } from "../../../catalog/model.ts";
import { ownerOf } from "../../../typescript/program.ts";
import type { Evaluator } from "../../../typescript/values/evaluator.ts";
import { linkOf, propertiesOf } from "../../../typescript/values/shapes.ts";
import { methodOf, type Call, type Value, type Written } from "../../../typescript/values/value.ts";
import { callsBehind } from "../../builders/chains.ts";
import { declarationOf } from "../../builders/evidence.ts";
import type { Scene } from "../../builders/reader.ts";
import { Tables, type Table } from "../schema/tables.ts";
import { functionOf, isStart } from "./methods.ts";

const MAX_DEPTH = 16;
const ALIASING = /^(alias|aliasedTable)$/;
const COLUMNS_OF = /^get(TableColumns|Columns|ViewSelectedFields)$/;

export interface TableSource {
  readonly kind: "table";
  /** What its columns are qualified by: its alias, or else its `spelling`. */
  readonly name: string;
  readonly spelling: string;
  readonly schema: string | undefined;
  readonly model?: Model | undefined;
  readonly definition?: Table | undefined;
}

export interface QuerySource {
  readonly kind: "subquery" | "cte";
  readonly name: string;
  readonly query: Value;
  /** Its `as`. */
  readonly call: Call;
}

/** What a query can select from. */
export type Source = TableSource | QuerySource;

const TABLES = new WeakMap<Evaluator, Tables>();
const STAND_INS = new WeakMap<Value, Source>();

function tablesOf(evaluator: Evaluator): Tables {
  const tables = TABLES.get(evaluator) ?? new Tables(evaluator, undefined);
  TABLES.set(evaluator, tables);
  return tables;
}

/** A value for the table that Drizzle hands to a callback. */
export function standInFor(source: Source, { node, module }: Written): Value {
  const value: Value = { kind: "unknown", node, module };
  STAND_INS.set(value, source);
  return value;
}

export function tableNamed(variable: string | undefined, { models }: Scene): TableSource | undefined {
  const [model, ...others] = models.filter(({ library, name }) => library === "Drizzle" && name === variable);
  if (!model || others.some(({ spelling }) => spelling !== model.spelling)) return undefined;
  return { kind: "table", name: model.spelling, spelling: model.spelling, schema: model.table.schema, model };
}

function definedTable(value: Value, { evaluator, models }: Scene): TableSource | undefined {
  const definition = tablesOf(evaluator).of(value);
  if (!definition?.named) return undefined;
  const { table, spelling, schema } = definition.named;
  const model = models.find(
    (each) => each.library === "Drizzle" && each.table.name === table.name && each.table.schema === table.schema,
  );
  return { kind: "table", name: spelling, spelling, schema, model, definition };
}

/** The name of an import that cannot be followed: `tasks` or `schema.tasks`. */
function importedName(value: Value, evaluator: Evaluator): string | undefined {
  const path = evaluator.originOf(value)?.path ?? [];
  return path.length === 1 || (path.length === 2 && /schema|tables/i.test(path[0] ?? "")) ? path.at(-1) : undefined;
}

/** A project on several engines picks its tables at run time, as in `export const { tasks } = schemaFor(driver)`. */
function chosenName(value: Value, evaluator: Evaluator): string | undefined {
  if (value.kind !== "member" || typeof value.key !== "string") return undefined;
  const isTakenAtTop = value.node.parent?.type === "ObjectPattern" && ownerOf(value.node).type === "Program";
  return isTakenAtTop || /^(schema|tables)$/.test(declarationOf(value.object, evaluator).name) ? value.key : undefined;
}

function namedQuery(call: Call, evaluator: Evaluator): QuerySource | undefined {
  const { method, args } = linkOf(call);
  if (method !== "as" || call.callee.kind !== "member" || !args[0]) return undefined;
  const { calls } = callsBehind(call.callee.object, evaluator);
  const before = calls[0] && linkOf(calls[0]);
  const isCte = before?.method === "$with";
  const name = evaluator.textOf(isCte ? before.args[0] : args[0]);
  if (name === undefined) return undefined;
  if (isCte) return { kind: "cte", name, call, query: evaluator.invocationOf(args[0])?.result ?? args[0] };
  const start = calls.find((each) => isStart(each, evaluator));
  const isQuery = !!start && methodOf(start) !== "$count";
  return isQuery ? { kind: "subquery", name, call, query: call.callee.object } : undefined;
}

export function sourceOf(written: Value, scene: Scene, depth = 0): Source | undefined {
  const { evaluator } = scene;
  const value = evaluator.reduce(written);
  if (value.kind === "import" || value.kind === "member")
    return tableNamed(importedName(value, evaluator) ?? chosenName(value, evaluator), scene);
  if (value.kind !== "call" || depth > MAX_DEPTH) return STAND_INS.get(value);
  const [table, alias] = linkOf(value).args;
  const maker = functionOf(value, evaluator);
  if (table && COLUMNS_OF.test(maker)) return sourceOf(table, scene, depth + 1);
  if (!table || !ALIASING.test(maker)) return definedTable(value, scene) ?? namedQuery(value, evaluator);
  const [source, name] = [sourceOf(table, scene, depth + 1), evaluator.textOf(alias)];
  return source && name !== undefined ? { ...source, name } : undefined;
}

/** The name that a selected value has outside its query. */
function outputName(written: Value, scene: Scene, depth: number): string | undefined {
  const { evaluator } = scene;
  const naming = callsBehind(written, evaluator).calls.find((call) => methodOf(call) === "as");
  return naming ? evaluator.textOf(linkOf(naming).args[0]) : columnOf(written, scene, depth)?.name;
}

function selectedName(query: Value, key: string, scene: Scene, depth: number): string | undefined {
  const { evaluator } = scene;
  const links = callsBehind(query, evaluator).calls.map(linkOf);
  const start = links.find(({ call }) => isStart(call, evaluator));
  if (start?.method === "" && start.args[0]) return selectedName(start.args[0], key, scene, depth + 1);
  if (!start?.method.startsWith("select")) return undefined;
  const selection = start.args[start.method === "selectDistinctOn" ? 1 : 0];
  const own = propertiesOf(selection, evaluator).known.get(key);
  if (own) return outputName(own, scene, depth + 1);
  const wholes = selection
    ? evaluator.entriesOf(selection).flatMap(({ isSpread, value }) => (isSpread ? value : []))
    : (links.find(({ method }) => method === "from")?.args ?? []);
  const sources = wholes.flatMap((whole) => sourceOf(whole, scene) ?? []);
  return sources.map((source) => columnName(source, key, scene, depth + 1)).findLast((name) => name !== undefined);
}

/** The database's name for the column that code calls `key`. */
export function columnName(source: Source, key: string, scene: Scene, depth = 0): string | undefined {
  if (depth > MAX_DEPTH) return undefined;
  if (source.kind !== "table") return selectedName(source.query, key, scene, depth);
  // Only the model knows the casing that the project is set up with.
  const column = source.model && columnOfField(source.model, key);
  return column ?? tablesOf(scene.evaluator).columnAt(source.definition, key)?.column.name;
}

/** The column that a value such as `tasks.orgId` stands for. Its name is undefined where only its source is known. */
export function columnOf(
  written: Value,
  scene: Scene,
  depth = 0,
): { source: Source; name: string | undefined } | undefined {
  const value = scene.evaluator.reduce(written);
  const source = value.kind === "member" ? sourceOf(value.object, scene) : undefined;
  if (value.kind !== "member" || !source) return undefined;
  return { source, name: typeof value.key === "string" ? columnName(source, value.key, scene, depth) : undefined };
}
