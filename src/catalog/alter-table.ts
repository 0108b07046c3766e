import type { Constraint, TableChange } from "../syntax/ddl/changes.ts";
import type { Table } from "./table.ts";

/** The names that PostgreSQL and MySQL give a constraint that has none. */
function hasName(table: Table, constraint: Constraint, name: string): boolean {
  if (constraint.kind === "primary" && name === "primary") return true;
  if (constraint.name !== undefined) return constraint.name === name;
  if (constraint.kind === "primary") return name.endsWith("_pkey");
  const suffix = { unique: "key", foreign: "fkey", index: "idx" }[constraint.kind];
  const stem = `${table.name}_${constraint.columns.join("_")}`;
  return (
    name === `${stem}_${suffix}` ||
    name === `${stem}_idx` ||
    (constraint.kind !== "foreign" && name === constraint.columns[0])
  );
}

export type Alteration = Exclude<TableChange, { action: "create" | "drop" | "rename" | "copy" | "distribute" }>;

/** The table after a change that involves no other table. */
export function alterTable(table: Table, change: Alteration): Table {
  const { columns, constraints } = table;
  switch (change.action) {
    case "forget":
      return { ...table, isComplete: false };
    case "undistribute":
      return { ...table, distribution: undefined };
    case "add-column":
      return { ...table, columns: [...columns.filter(({ name }) => name !== change.column.name), change.column] };
    case "drop-column":
      return {
        ...table,
        columns: columns.filter(({ name }) => name !== change.name),
        constraints: constraints.filter((each) => !each.columns.includes(change.name)),
      };
    case "alter-column": {
      const renamed = (name: string): string => (name === change.name ? (change.to.name ?? name) : name);
      return {
        ...table,
        // Changing a column that was never seen shows that some definition is missing.
        isComplete: table.isComplete && columns.some(({ name }) => name === change.name),
        columns: columns.map((column) =>
          column.name === change.name
            ? {
                ...column,
                ...(change.to.name && change.to.name !== column.name && { spelling: change.to.name }),
                ...change.to,
              }
            : column,
        ),
        constraints: constraints.map((each) => ({ ...each, columns: each.columns.map(renamed) })),
        distribution: table.distribution && { ...table.distribution, column: renamed(table.distribution.column) },
      };
    }
    case "add-constraint":
      return { ...table, constraints: [...constraints, change.constraint] };
    case "drop-constraint": {
      const kept = constraints.filter((each) => !hasName(table, each, change.name));
      return kept.length === constraints.length ? table : { ...table, constraints: kept };
    }
    case "rename-constraint":
      return {
        ...table,
        constraints: constraints.map((each) =>
          hasName(table, each, change.name) ? { ...each, name: change.to } : each,
        ),
      };
  }
}
