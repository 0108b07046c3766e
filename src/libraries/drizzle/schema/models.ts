import type { Association, Model } from "../../../catalog/model.ts";
import type { Constraint } from "../../../syntax/ddl/changes.ts";
import type { Column } from "./columns.ts";
import { withColumns, type Relation } from "./relations.ts";
import type { NamedTable } from "./table-call.ts";
import type { Table } from "./tables.ts";

/** All that was read of one table. */
export interface Definition extends NamedTable {
  readonly columns: readonly Column[];
  readonly constraints: readonly Constraint[];
  readonly relations: Relation[];
}

type Definitions = ReadonlyMap<Table, Definition>;

function isOn(constraint: Constraint, columns: readonly string[]): boolean {
  const { length } = constraint.columns;
  return length === columns.length && columns.every((name) => constraint.columns.includes(name.toLowerCase()));
}

function refersTo(source: Definition, columns: readonly string[], target: Definition): boolean {
  return source.constraints.some(
    (key) => key.kind === "foreign" && key.table.name === target.table.name && isOn(key, columns),
  );
}

function associationOf(written: Relation, source: Definition, definitions: Definitions): Association[] {
  const target = definitions.get(written.target);
  const { name, isMany, isInverse, from, to } = withColumns(written, target?.relations ?? []);
  if (!target || !from || !to) return [];
  const junction = from.junction?.named?.table;
  // Either side of a relation may give the columns, and a relation needs no foreign key.
  const isPrimary = source.constraints.some((key) => key.kind === "primary" && isOn(key, from.columns));
  const seemsToHold = !isInverse && !isPrimary && !refersTo(target, to.columns, source);
  return [
    {
      name,
      target: written.target.variable,
      isMany,
      holdsKey: !isMany && !junction && (refersTo(source, from.columns, target) || seemsToHold),
      columns: from.columns,
      references: to.columns,
      ...(junction && { through: { table: junction, from: from.through, to: to.through } }),
    },
  ];
}

export function modelOf({ variable }: Table, definition: Definition, definitions: Definitions): Model {
  const { table, spelling, columns, constraints, relations } = definition;
  const primary = constraints.find(({ kind }) => kind === "primary")?.columns ?? [];
  return {
    library: "Drizzle",
    name: variable,
    table,
    spelling,
    fields: columns.map(({ key, name }) => ({ name: key, column: name })),
    associations: relations.flatMap((relation) => associationOf(relation, definition, definitions)),
    primaryKey: primary.flatMap((each) => columns.find(({ name }) => name.toLowerCase() === each)?.key ?? []),
  };
}
