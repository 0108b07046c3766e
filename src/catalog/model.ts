import type { TableName } from "../syntax/ddl/changes.ts";

/** A column, and what code calls it. */
interface Field {
  readonly name: string;
  /** In the letter case that the database has it in. */
  readonly column: string;
}

/** The table between the two sides of a many-to-many relation. */
interface Junction {
  readonly table: TableName;
  /** Its columns that refer to the model that has the relation, and to the relation's target. */
  readonly from: readonly string[];
  readonly to: readonly string[];
}

/** A way from one model's rows to another's. Columns are in the database's letter case. */
export interface Association {
  readonly name: string;
  /** The other model's `name`. */
  readonly target: string;
  readonly isMany: boolean;
  /** Whether this model's table holds the foreign key. */
  readonly holdsKey: boolean;
  /** This model's columns, and the target's that they equal. With a junction, the columns that it refers to. */
  readonly columns: readonly string[];
  readonly references: readonly string[];
  readonly through?: Junction | undefined;
  /** The library joins it to every find, unasked. */
  readonly isEager?: true;
}

/** A table as an ORM's code names it. It is plain data, so that it can be cached. */
export interface Model {
  /** The `name` of the library that defines it. */
  readonly library: string;
  /** The name of its class, variable or block. */
  readonly name: string;
  /** The name that the library keeps it under, where that is another: Sequelize's `modelName`. */
  readonly registeredAs?: string | undefined;
  readonly table: TableName;
  /** The table's name in the letter case that the database has it in. */
  readonly spelling: string;
  readonly fields: readonly Field[];
  readonly associations: readonly Association[];
  /** The names of the fields that make its primary key. */
  readonly primaryKey: readonly string[];
  /** The fields of each key that code names as one, such as `orgId_email`. */
  readonly compoundKeys?: Readonly<Record<string, readonly string[]>> | undefined;
  /** The library adds conditions of its own to every query, as a default scope does. */
  readonly isScoped?: boolean | undefined;
  /** The library is set to throw on an `undefined` in a filter, where it would else drop the condition. */
  readonly refusesUndefined?: boolean;
}

/** The column of the field that code calls by this name. */
export function columnOfField({ fields }: Model, field: string | undefined): string | undefined {
  return fields.find(({ name }) => name === field)?.column;
}
