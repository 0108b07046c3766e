import type { ColumnDefinition, Constraint, SettingChange, TableChange } from "../syntax/ddl/changes.ts";
import { addConstraint, dropConstraint, fixColumn, renameConstraint, withFixedNames } from "./constraints.ts";
import { alterSecurity, securityOf } from "./security.ts";
import { columnOf, primaryKeyOf, type Table } from "./table.ts";

export type Alteration = Exclude<
  TableChange,
  | SettingChange
  | { action: "create" | "drop" | "rename" | "move" | "copy" | "select-all" | "distribute" | "undistribute" }
>;

function addColumn(table: Table, column: ColumnDefinition): Table {
  const isKey = primaryKeyOf(table)?.includes(column.name);
  const others = table.columns.filter(({ name }) => name !== column.name);
  return { ...table, columns: [...others, isKey ? { ...column, isNotNull: true } : column] };
}

function dropColumn(table: Table, { name, shrinksIndexes }: TableChange & { action: "drop-column" }): Table {
  const remainsOf = (constraint: Constraint): Constraint[] => {
    const isIndex = constraint.kind !== "foreign";
    if (isIndex && constraint.predicate?.some(({ columns }) => columns.includes(name))) return [];
    if (!constraint.columns.includes(name)) return [constraint];
    const columns = constraint.columns.filter((column) => column !== name);
    return shrinksIndexes && isIndex && columns.length > 0 ? [{ ...constraint, columns }] : [];
  };
  return {
    ...table,
    columns: table.columns.filter((column) => column.name !== name),
    constraints: table.constraints.flatMap(remainsOf),
  };
}

function renameInKeys(table: Table, from: string, to: string): Table {
  const renamed = (name: string): string => (name === from ? to : name);
  const within = <T extends { readonly columns: readonly string[] }>(holder: T): T => ({
    ...holder,
    columns: holder.columns.map(renamed),
  });
  return {
    ...table,
    constraints: withFixedNames(table).map((each) =>
      each.kind !== "foreign" && each.predicate
        ? { ...within(each), predicate: each.predicate.map(within) }
        : within(each),
    ),
    distribution: table.distribution && { ...table.distribution, column: renamed(table.distribution.column) },
  };
}

function alterColumn(table: Table, { name, to }: TableChange & { action: "alter-column" }): Table {
  const newName = to.name ?? name;
  const altered = (column: ColumnDefinition): ColumnDefinition => ({
    ...column,
    ...(newName !== name && { spelling: newName }),
    ...to,
    ...(primaryKeyOf(table)?.includes(name) && { isNotNull: true }),
  });
  return {
    ...(newName === name ? table : renameInKeys(table, name, newName)),
    // Changing a column that was never seen shows that some definition is missing.
    isComplete: table.isComplete && !!columnOf(table, name),
    columns: table.columns.map((column) => (column.name === name ? altered(column) : column)),
  };
}

/** The table after a change that involves no other table. */
export function alterTable(table: Table, change: Alteration): Table {
  switch (change.action) {
    case "forget":
      return table.isComplete ? { ...table, isComplete: false } : table;
    case "detach":
      return { ...table, parents: table.parents.filter((name) => name !== change.from.name), isPartition: false };
    case "add-column":
      return change.ifAbsent && columnOf(table, change.column.name) ? table : addColumn(table, change.column);
    case "drop-column":
      return dropColumn(table, change);
    case "alter-column":
      return alterColumn(table, change);
    case "fix-column":
      return fixColumn(table, change);
    case "add-constraint":
      return addConstraint(table, change.constraint);
    case "drop-constraint":
      return dropConstraint(table, change);
    case "rename-constraint":
      return renameConstraint(table, change);
    default: {
      const security = alterSecurity(securityOf(table), change);
      return security === table.security ? table : { ...table, security };
    }
  }
}

/** The table with another's columns by `SELECT *`, which brings none of their defaults or constraints. */
export function selectInto(table: Table, source: Table): Table {
  const columns = source.columns.map((column) => ({
    ...column,
    hasDefault: false,
    isNotNull: false,
    fixedBy: undefined,
  }));
  return { ...columns.reduce(addColumn, table), isComplete: table.isComplete && source.isComplete };
}

/** The table with what it takes from another by LIKE, INHERITS, PARTITION OF or ATTACH PARTITION. */
export function copyInto(table: Table, source: Table, { keys, isChild }: TableChange & { action: "copy" }): Table {
  const copied = keys ? source.constraints.filter(({ kind }) => isChild || kind !== "foreign") : [];
  const widened = {
    ...table,
    columns: [...table.columns, ...source.columns.filter(({ name }) => !columnOf(table, name))],
    isComplete: table.isComplete && source.isComplete,
  };
  const keyed = copied.reduce(addConstraint, widened);
  if (!isChild) return keyed;
  const distribution = source.distribution ?? table.distribution;
  return { ...keyed, parents: [...table.parents, source.name], isPartition: keys, distribution };
}
