import { FORGET, onTable, type SchemaChange, type TableChange } from "../../../syntax/ddl/changes.ts";
import type { Evaluator } from "../../../typescript/values/evaluator.ts";
import { chainOf, linkOf, textsOf } from "../../../typescript/values/shapes.ts";
import type { Call, Value } from "../../../typescript/values/value.ts";
import { tableNamed } from "../../definitions/table-changes.ts";
import { TableBuilder } from "./table-builder.ts";

function built(name: string, callback: Value | undefined, evaluator: Evaluator): TableChange[] {
  const invocation = evaluator.invocationOf(callback);
  if (!invocation) return [FORGET];
  // The builder is both the callback's argument and its `this`.
  return new TableBuilder(name, invocation.parameters[0] ?? invocation.self, evaluator).changes();
}

/** One call of Knex's schema builder. */
export function readStep(call: Call, evaluator: Evaluator): SchemaChange[] | undefined {
  const { method, args } = linkOf(call);
  if (!/^(table|(create|alter|drop|rename)\w*(Table|View)\w*)$/.test(method)) return undefined;
  const { root, links } = chainOf(call, evaluator);
  // Kysely's builder has these names too, but takes no second argument.
  const isKnex = root.kind === "member" && root.key === "schema" && (args.length > 1 || method.startsWith("drop"));
  if (!isKnex) return undefined;

  const [name, other] = args.map((value) => evaluator.textOf(value));
  const isAlteration = /^(table|alterTable|alterView)$/.test(method);
  if (name === undefined) {
    const mayAdd = built("", args[1], evaluator).some(({ action }) => action === "add-column" || action === "forget");
    const tables = (args[0] && textsOf(args[0], evaluator))?.map((each) => tableNamed(each)) ?? [undefined];
    return tables.flatMap((table) => onTable(table, isAlteration && mayAdd ? [FORGET] : []));
  }
  const schema = evaluator.textOf(links.findLast((link) => link.method === "withSchema")?.args[0]);
  const table = tableNamed(name, schema);
  const create = { action: "create", ifAbsent: method.endsWith("IfNotExists") } as const;
  if (method.startsWith("drop")) return onTable(table, [{ action: "drop" }]);
  if (method.startsWith("rename"))
    return onTable(table, [other ? { action: "rename", to: tableNamed(other, schema) } : FORGET]);
  if (method.includes("View")) return onTable(table, isAlteration ? [FORGET] : [{ ...create, isView: true }, FORGET]);
  if (method !== "createTableLike")
    return onTable(table, [...(isAlteration ? [] : [create]), ...built(name, args[1], evaluator)]);
  const copy: TableChange = other
    ? { action: "copy", from: tableNamed(other, schema), keys: true, isChild: false }
    : FORGET;
  return onTable(table, [create, copy, ...(args[2] ? built(name, args[2], evaluator) : [])]);
}
