import { membersOf, nameOf } from "../../../typescript/values/classes.ts";
import type { Evaluator } from "../../../typescript/values/evaluator.ts";
import { member, methodOf, type Call, type ClassValue, type Value } from "../../../typescript/values/value.ts";
import { callsBehind } from "../../builders/chains.ts";
import { declarationOf } from "../../builders/evidence.ts";

/** What one of Objection's queries starts from. It has no table where only the running program knows that. */
export interface ObjectionModel {
  readonly table?: string | undefined;
  /** Undefined for a composite key. */
  readonly idColumn?: string | undefined;
  /** A plugin, a hook or a builder of its own may add conditions. */
  readonly isScoped?: boolean;
  /** A hook or a default may add columns to a new row. */
  readonly fillsRows?: boolean;
}

export const MODEL_STARTS = /^(query|relatedQuery|\$query|\$relatedQuery)$/;
/** After a `query()` whose model is not seen, these show that it gave a builder. */
const TELLING =
  /^(where\w*|find(ById|ByIds|One)|deleteById|(insert|patch|upsert)\w*|withGraph\w+|joinRelated|select|orderBy)$/;
const MODEL_TYPE = /(?:typeof |ModelClass<)(\w+)/;
const SCOPING = /^(QueryBuilder|before(Find|Update|Delete))$/;
const FILLING = /^(\$?beforeInsert|\$formatDatabaseJson|\$parseJson|jsonSchema)$/;

function exportedAs(value: Value | undefined, evaluator: Evaluator): string | undefined {
  const origin = value && evaluator.originOf(value);
  return origin?.from === "objection" ? origin.path.at(-1) : undefined;
}

function modelOf(written: Value, evaluator: Evaluator): ObjectionModel | undefined {
  const value = evaluator.reduce(written);
  if (value.kind !== "class") return undefined;
  const lineage: ClassValue[] = evaluator.lineageOf(value);
  const base = evaluator.parentOf(lineage.at(-1) ?? value);
  const isPlain = exportedAs(base, evaluator) === "Model";
  const names = lineage.flatMap(membersOf).map(nameOf);
  // A plugin is a function from one class to another.
  const isMixed = base?.kind === "call" && base.module.program.imports.includes("objection");
  if (!isPlain && !isMixed) return undefined;
  const textAt = (key: string): string | undefined => evaluator.textOf(member(value, key, value));
  return {
    table: textAt("tableName"),
    idColumn: names.includes("idColumn") ? textAt("idColumn") : "id",
    isScoped: isMixed || names.some((name) => SCOPING.test(name)),
    fillsRows: names.some((name) => FILLING.test(name)),
  };
}

/** An injected model, declared as `typeof Task` or `ModelClass<Task>`, or a function that gives one. */
function modelByType(written: Value, evaluator: Evaluator): ObjectionModel | undefined {
  const holder = written.kind === "call" ? written.callee : written;
  const name = MODEL_TYPE.exec(declarationOf(holder, evaluator).type)?.[1];
  const named = name ? holder.module.variable(name) : undefined;
  return named && modelOf(named, evaluator);
}

/** The model of a call such as `Task.query()`. */
export function modelStartedBy(call: Call, evaluator: Evaluator): ObjectionModel | undefined {
  const method = methodOf(call);
  if (call.callee.kind !== "member" || !MODEL_STARTS.test(method)) return undefined;
  // AngularJS's resources have a `$query` too, which starts no chain.
  if (method === "$query") return evaluator.trace.callsOn(call).length > 0 ? {} : undefined;
  if (method !== "query") return {};
  const { object } = call.callee;
  if (call.args.length > 1 || evaluator.textOf(call.args[0]?.value) !== undefined) return undefined;
  const isBuiltOn = evaluator.trace.callsOn(call).some((next) => TELLING.test(methodOf(next.call)));
  return modelOf(object, evaluator) ?? modelByType(object, evaluator) ?? (isBuiltOn ? {} : undefined);
}

/** Whether a value is one of Objection's expressions that may read any column: `fn(…)`, a cast, or `Task.ref(…)`. */
export function isOpaqueTerm(written: Value, evaluator: Evaluator): boolean {
  const value = evaluator.reduce(written);
  if (value.kind !== "call") return false;
  const { root, calls } = callsBehind(value, evaluator);
  const methods = calls.map((call) => methodOf(call));
  if (methods.at(-1) === "ref" && modelOf(root, evaluator)) return true;
  const maker = exportedAs(root, evaluator);
  return maker === "fn" || (maker === "ref" && methods.some((method) => /^(cast|from$|model$)/.test(method)));
}
