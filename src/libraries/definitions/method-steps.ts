import { FORGET, onTable, type TableChange, type TableName } from "../../syntax/ddl/changes.ts";
import type { Dialect } from "../../syntax/dialect.ts";
import { isFunction, ownerOf } from "../../typescript/program.ts";
import type { Evaluator } from "../../typescript/values/evaluator.ts";
import type { Module } from "../../typescript/values/module.ts";
import { methodOf, type Call } from "../../typescript/values/value.ts";
import type { StepReader } from "../code-schema.ts";
import { argumentsOf, type Given } from "./given.ts";
import { nameAndSpelling, tableNamed } from "./table-changes.ts";

export interface NamedTable {
  /** In the letter case that the database gets, which the default names of keys are made from. */
  readonly name: string;
  readonly schema?: string | undefined;
}

/** One call in a migration, whose first argument is a table. */
export interface Step {
  readonly table: NamedTable;
  readonly argument: (index: number) => Given;
  readonly dialect: Dialect | undefined;
  /** The file that makes the call. */
  readonly module: Module;
}

/** An object that a library hands to migrations, with a method for each kind of change. */
interface Migrator {
  /** The object's usual name, its type, or its package. Other tools have methods of the same names. */
  readonly sign: RegExp;
  readonly tableOf: (argument: Step["argument"], method: string) => NamedTable | undefined;
  readonly methods: Readonly<Record<string, (step: Step) => TableChange[]>>;
}

export function nameOfTable({ name, schema }: NamedTable): TableName {
  return tableNamed(name, schema);
}

function isMadeOn({ callee, module }: Call, sign: RegExp, evaluator: Evaluator): boolean {
  const written = module.program.sourceOf(callee.node);
  if (callee.kind !== "member" || /\bschema\b/.test(written)) return false;
  const receiver = evaluator.reduce(callee.object);
  const { program } = receiver.module;
  const owner = ownerOf(receiver.node);
  const parameters = isFunction(owner) && "params" in owner ? owner.params : [];
  const nearby = [receiver.node, ...parameters].map((node) => program.sourceOf(node));
  return [written, ...nearby, ...program.imports].some((text) => sign.test(text));
}

export function stepReaderOf({ sign, tableOf, methods }: Migrator): StepReader {
  return (call, evaluator, dialect) => {
    const method = methodOf(call);
    const read = Object.hasOwn(methods, method) ? methods[method] : undefined;
    if (!read || !isMadeOn(call, sign, evaluator)) return undefined;
    const argument = argumentsOf(call, evaluator);
    const table = tableOf(argument, method);
    // A new table changes no other, whatever it is called.
    if (!table) return method === "createTable" ? [] : [{ table: undefined, action: "forget" }];
    const changes = read({ table, argument, dialect, module: call.module });
    if (argument(0).doubt.isRaised && changes.at(-1)?.action !== "drop") changes.push(FORGET);
    return onTable(nameOfTable(table), changes);
  };
}

/** A change to a column or key, if its name is known. */
export function ifNamed(name: string | undefined, change: (name: string) => TableChange): TableChange[] {
  return name === undefined ? [] : [change(name.toLowerCase())];
}

export function renamedColumn(from: string | undefined, to: string | undefined): TableChange[] {
  return to ? ifNamed(from, (name) => ({ action: "alter-column", name, to: nameAndSpelling(to) })) : [];
}
