import type { ColumnDefinition, Index, TableChange, TableName } from "../../syntax/ddl/changes.ts";

const UUID = /uuid|ulid|cuid|nanoid/i;

/** A column as a library describes it, with its name in the letter case that the database gets. */
export interface ColumnFacts {
  readonly name: string;
  readonly type?: string | undefined;
  readonly hasDefault?: boolean | undefined;
  readonly isNotNull?: boolean | undefined;
  /** The code of its default, which may show that it is a UUID. */
  readonly defaultCode?: string | undefined;
}

export function lower(names: readonly string[]): string[] {
  return names.map((name) => name.toLowerCase());
}

/** `name` may be qualified. */
export function tableNamed(name: string, schema?: string): TableName {
  const [last = "", qualifier = schema] = lower(name.split(".")).reverse();
  return { schema: qualifier?.toLowerCase(), name: last };
}

/** Libraries quote names, so one with a capital must be quoted in a query too. */
export function nameAndSpelling(name: string): Pick<ColumnDefinition, "name" | "spelling"> {
  return { name: name.toLowerCase(), ...(!/^[a-z_][a-z\d_]*$/.test(name) && { spelling: `"${name}"` }) };
}

export function columnOf({
  name,
  type = "",
  hasDefault = false,
  isNotNull = false,
  defaultCode = "",
}: ColumnFacts): ColumnDefinition {
  const plainType = /^\w*/.exec(type.toLowerCase())?.[0] ?? "";
  return {
    ...nameAndSpelling(name),
    type: plainType,
    hasDefault,
    isNotNull,
    isUuid: UUID.test(`${type} ${defaultCode}`),
  };
}

export function addIndex(
  kind: Index["kind"],
  columns: readonly string[],
  name?: string,
  more?: Partial<Index>,
): TableChange {
  return {
    action: "add-constraint",
    constraint: { kind, name: name?.toLowerCase(), columns: lower(columns), ...more },
  };
}

/** With no `references`, it refers to the table's primary key. */
export function addForeignKey(
  columns: readonly string[],
  table: TableName,
  references: readonly string[] = [],
  name?: string,
): TableChange {
  const constraint = { name: name?.toLowerCase(), columns: lower(columns), table, references: lower(references) };
  return { action: "add-constraint", constraint: { kind: "foreign", ...constraint } };
}
