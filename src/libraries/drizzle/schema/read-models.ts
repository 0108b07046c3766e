import type { Model } from "../../../catalog/model.ts";
import type { FileChanges } from "../../../catalog/schema.ts";
import { FORGET, onTable, type SchemaChange, type TableChange } from "../../../syntax/ddl/changes.ts";
import type { Evaluator } from "../../../typescript/values/evaluator.ts";
import type { Module } from "../../../typescript/values/module.ts";
import { propertiesOf } from "../../../typescript/values/shapes.ts";
import type { Value } from "../../../typescript/values/value.ts";
import type { ModelFiles } from "../../code-schema.ts";
import { columnOf } from "../../definitions/table-changes.ts";
import { constraintsOf } from "./constraints.ts";
import { modelOf, type Definition } from "./models.ts";
import { ENABLE_ROW_SECURITY, policyChanges } from "./policies.ts";
import { relationsOf, type Relation } from "./relations.ts";
import { CLIENT_CASING } from "./sign.ts";
import { Tables, type Table } from "./tables.ts";
import { termOf } from "./terms.ts";

interface Held {
  readonly key?: string;
  readonly value: Value;
}

interface Additions {
  readonly relations: readonly Relation[];
  readonly policies: ReadonlyMap<Table, readonly TableChange[]>;
}

interface FileRead extends FileChanges {
  readonly statements: SchemaChange[][];
  readonly models: Model[];
}

/** What the files declare or export, and what objects among those hold. Variables come first, to name their tables. */
function valuesOf(modules: readonly Module[], evaluator: Evaluator): Held[] {
  const declared = modules.flatMap((module) => module.declared);
  const exported = modules.flatMap((module) =>
    [...module.exportNames, "default"].flatMap((name) => module.exported(name) ?? []),
  );
  const values = [...new Set([...declared, ...exported])];
  const objects = values.filter((value) => evaluator.reduce(value).kind === "object");
  const members = objects.flatMap((object) => [...propertiesOf(object, evaluator).known]);
  return [...values.map((value) => ({ value })), ...members.map(([key, value]) => ({ key, value }))];
}

/** The relations among some values, and the policies that `link` ties to a table. */
function additionsIn(values: readonly Held[], tables: Tables): Additions {
  const relations: Relation[] = [];
  const policies = new Map<Table, TableChange[]>();
  for (const value of new Set(values.map((each) => tables.evaluator.reduce(each.value)))) {
    const [first, second] = termOf(value, tables.evaluator)?.steps ?? [];
    if (first && !second) relations.push(...relationsOf(first, tables));
    const linked = first?.name === "pgPolicy" && second?.name === "link" && tables.of(second.args[0]);
    if (linked) policies.set(linked, [...(policies.get(linked) ?? []), ...policyChanges(first, tables)]);
  }
  return { relations, policies };
}

function changesOf(table: Table, tables: Tables): TableChange[] {
  const { known, isComplete } = tables.columnsOf(table);
  return [
    { action: "create", ifAbsent: false, isView: table.isView },
    ...known.map((column): TableChange => ({ action: "add-column", column: columnOf(column) })),
    ...(isComplete ? [] : [FORGET]),
    ...(table.isView ? [] : constraintsOf(table, tables)),
    ...(table.hasRowSecurity ? [ENABLE_ROW_SECURITY] : []),
  ];
}

function unnamed({ variable, call: { module, node }, path }: Table): Pick<FileChanges, "problem" | "line"> {
  const line = module.path === path ? module.program.text.slice(0, node.start).split("\n").length : undefined;
  return { problem: `the name of the table ${variable ? `in ${variable} ` : ""}is made at run time`, line };
}

/** The tables that some files define, and those that they refer to. */
export function readModels({ modules, evaluator, options }: ModelFiles): FileChanges[] {
  const [clientCasing] = modules.flatMap(({ program }) => CLIENT_CASING.exec(program.text)?.[1] ?? []);
  const tables = new Tables(evaluator, options.casing ?? clientCasing);
  const values = valuesOf(modules, evaluator);
  for (const { key, value } of values) tables.of(value, key);
  const { relations, policies } = additionsIn(values, tables);

  const files = new Map<string, FileRead>();
  const definitions = new Map<Table, Definition>();
  for (const table of tables.all()) {
    const { path, dialect, named } = table;
    const file = files.get(path) ?? { path, dialect, statements: [], models: [] };
    files.set(path, named ? file : { ...unnamed(table), ...file });
    if (!named) continue;
    const changes = [...changesOf(table, tables), ...(policies.get(table) ?? [])];
    file.statements.push(onTable(named.table, changes));
    const constraints = changes.flatMap((change) => (change.action === "add-constraint" ? change.constraint : []));
    definitions.set(table, { ...named, columns: tables.columnsOf(table).known, constraints, relations: [] });
  }
  for (const relation of relations) definitions.get(relation.source)?.relations.push(relation);
  for (const [table, definition] of definitions)
    files.get(table.path)?.models.push(modelOf(table, definition, definitions));
  return [...files.values()];
}
