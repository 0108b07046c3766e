import type { SchemaChange, TableName } from "../syntax/ddl/changes.ts";
import { Catalog } from "./catalog.ts";
import { schemaOf, type Table } from "./table.ts";

/** The changes that bear on where a table is and on who reaches it. Replaying only these keeps following cheap. */
const FOLLOWED = new Set<SchemaChange["action"]>([
  "search-path",
  "create",
  "drop",
  "rename",
  "move",
  "copy",
  "detach",
  "forget",
  "row-security",
  "create-policy",
  "alter-policy",
  "drop-policy",
  "privileges",
  "may-enable-security",
  "forget-security",
]);

/** One table, through later changes and under whatever name it has by then. Its columns are not kept up. */
export class FollowedTable {
  /** Undefined once it is dropped. */
  table: Table | undefined;
  private readonly catalog: Catalog;

  constructor(catalog: Catalog, table: Table) {
    this.catalog = new Catalog(catalog);
    this.table = table;
  }

  /** Whether the change names it, or is for all the tables around it. */
  isConcernedBy({ table: name, inSchema, action }: SchemaChange): boolean {
    const { table, catalog } = this;
    if (!table) return false;
    if (!name) return inSchema === undefined || schemaOf({ schema: inSchema }) === table.schema;
    return name.name === table.name && (action === "create" ? catalog.inPlaceOf(name) : catalog.find(name)) === table;
  }

  apply(change: SchemaChange): void {
    const { table } = this;
    if (!table || !FOLLOWED.has(change.action)) return;
    if (change.table && change.table.name !== table.name && !table.parents.includes(change.table.name)) return;
    const isConcerned = this.isConcernedBy(change);
    if (isConcerned && change.action === "create") return;
    // What was not read may as well have been about security.
    this.catalog.apply([change.action === "forget" ? { ...change, action: "forget-security" } : change]);
    const { schema = "public", name } = isConcerned ? placeAfter(table, change) : table;
    this.table = this.catalog.find({ schema, name });
  }
}

function placeAfter(table: Table, change: SchemaChange): TableName {
  if (change.action === "rename") return { schema: change.to.schema ?? table.schema, name: change.to.name };
  return change.action === "move" ? { schema: change.to, name: table.name } : table;
}
