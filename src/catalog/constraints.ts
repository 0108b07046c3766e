import type { Constraint, Index, TableChange } from "../syntax/ddl/changes.ts";
import { columnOf, foreignKeysOf, indexesOf, type Table } from "./table.ts";

/** A constraint without a name keeps those that the engines gave it, when what they were made from changes. */
type Held = Constraint & { readonly givenNames?: readonly string[] };

const POSTGRES_NAME_LENGTH = 63;
const SUFFIXES = { primary: ["pkey"], unique: ["key", "idx"], index: ["idx"], foreign: ["fkey"] };

/** PostgreSQL shortens the longer part until the whole fits. */
function postgresName(table: string, columns: string, suffix: string): string {
  const room = POSTGRES_NAME_LENGTH - suffix.length - (columns ? 2 : 1);
  const forColumns = Math.min(columns.length, Math.max(Math.floor(room / 2), room - table.length));
  return [table.slice(0, room - forColumns), columns.slice(0, forColumns), suffix].filter(Boolean).join("_");
}

/** Its name, or else those that PostgreSQL gives it, and that MySQL gives a foreign key. */
export function namesOf(table: Table, constraint: Held): readonly string[] {
  const { name, kind, givenNames } = constraint;
  if (name !== undefined) return [name];
  if (givenNames) return givenNames;
  const columns = kind === "primary" ? "" : constraint.columns.join("_");
  const names = SUFFIXES[kind].map((suffix) => postgresName(table.name, columns, suffix));
  if (kind !== "foreign") return names;
  const unnamed = foreignKeysOf(table).filter((key) => key.name === undefined);
  return [...names, `${table.name}_ibfk_${unnamed.indexOf(constraint) + 1}`];
}

function hasName(table: Table, constraint: Constraint, name: string): boolean {
  if (namesOf(table, constraint).includes(name)) return true;
  const isUnnamed = constraint.name === undefined;
  if (constraint.kind === "primary") return name === "primary" || (isUnnamed && name.endsWith("_pkey"));
  // MySQL calls an index after its first column.
  return isUnnamed && constraint.kind !== "foreign" && name === constraint.columns[0];
}

/** The constraints, with names that outlast a renaming. */
export function withFixedNames(table: Table): Held[] {
  return table.constraints.map((each) =>
    each.name === undefined ? { ...each, givenNames: namesOf(table, each) } : each,
  );
}

function meaningOf(constraint: Constraint): string {
  const detail = constraint.kind === "foreign" ? constraint.table.name : constraint.predicate;
  return JSON.stringify([constraint.kind, constraint.columns, detail]);
}

function withKnownColumns(index: Index, table: Table): Index {
  if (!table.isComplete) return index;
  const known = (names: readonly string[]): string[] => names.filter((name) => columnOf(table, name));
  const predicate = index.predicate?.map((condition) => ({ ...condition, columns: known(condition.columns) }));
  const columns = index.hasExpressions ? known(index.columns) : [];
  return { ...index, ...(columns.length > 0 && { columns }), ...(predicate && { predicate }) };
}

export function addConstraint(table: Table, written: Constraint): Table {
  const added = written.kind === "foreign" ? written : withKnownColumns(written, table);
  const alike = table.constraints.filter((each) => each.kind === added.kind && meaningOf(each) === meaningOf(added));
  const isDeclared = added.kind === "foreign" && added.isDeclared;
  if (alike.some(({ name }) => isDeclared || name === added.name)) return table;
  const columns =
    added.kind === "primary"
      ? table.columns.map((column) => (added.columns.includes(column.name) ? { ...column, isNotNull: true } : column))
      : table.columns;
  return { ...table, columns, constraints: [...table.constraints, added] };
}

export function fixColumn(table: Table, { column, check }: TableChange & { action: "fix-column" }): Table {
  const fixedBy = check === undefined ? [postgresName(table.name, column, "check"), `${table.name}_chk_1`] : [check];
  return { ...table, columns: table.columns.map((each) => (each.name === column ? { ...each, fixedBy } : each)) };
}

function dropCheck(table: Table, name: string): Table {
  if (!table.columns.some(({ fixedBy }) => fixedBy?.includes(name))) return table;
  const columns = table.columns.map((each) => (each.fixedBy?.includes(name) ? { ...each, fixedBy: undefined } : each));
  return { ...table, columns };
}

export function dropConstraint(table: Table, { name, only }: TableChange & { action: "drop-constraint" }): Table {
  const isMeant = (each: Constraint): boolean =>
    hasName(table, each, name) && (!only || (only === "foreign") === (each.kind === "foreign"));
  const dropped = table.constraints.find(isMeant);
  if (!dropped) return dropCheck(table, name);
  const constraints = withFixedNames(table).filter((each) => !isMeant(each));
  // InnoDB keeps the index that it made for a foreign key.
  const leavesIndex = only === "foreign" && !indexesOf(table).some(({ columns }) => columns[0] === dropped.columns[0]);
  if (leavesIndex) constraints.push({ kind: "index", name: dropped.name, columns: dropped.columns });
  return { ...table, constraints };
}

export function renameConstraint(table: Table, change: TableChange & { action: "rename-constraint" }): Table {
  const old = table.constraints.find((each) => hasName(table, each, change.name));
  if (!old) return table;
  if (change.isPrimary) {
    const others = table.constraints.filter((each) => each !== old);
    return addConstraint({ ...table, constraints: others }, { kind: "primary", name: change.to, columns: old.columns });
  }
  const constraints = table.constraints.map((each) => (each === old ? { ...each, name: change.to } : each));
  return { ...table, constraints };
}
