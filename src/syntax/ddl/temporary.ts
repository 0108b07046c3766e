import { keyAt, seek, words, type Tokens } from "../lexer/token.ts";
import type { SchemaChange, TableName } from "./changes.ts";

const TEMPORARY = words("temp temporary");

/** Whether a CREATE makes a table or view that ends with its connection. A GLOBAL TEMPORARY one may outlast it. */
export function isTemporary(tokens: Tokens, { schema }: TableName): boolean {
  const word = seek(tokens, TEMPORARY);
  return (word < seek(tokens, words("table view")) && keyAt(tokens, word - 1) !== "global") || schema === "pg_temp";
}

/** One script's temporary tables. They are no part of a schema, and while they last they hide tables of their names. */
export class TemporaryTables {
  private readonly names = new Set<string>();

  /** The changes that outlast the script. It must be given all of the script's, in order. */
  lasting(changes: readonly SchemaChange[]): SchemaChange[] {
    return changes.flatMap((change): SchemaChange[] => {
      const { table } = change;
      if (!table) return [change];
      if (change.action === "create" && change.isTemporary) this.names.add(table.name);
      else if (change.action === "create" && this.has(table)) this.names.delete(table.name);
      if (!this.has(table)) return "from" in change && this.has(change.from) ? [{ table, action: "forget" }] : [change];
      if (change.action === "drop" || change.action === "rename") this.names.delete(table.name);
      if (change.action === "rename") this.names.add(change.to.name);
      return [];
    });
  }

  private has({ schema, name }: TableName): boolean {
    return this.names.has(name) && (schema === undefined || schema === "pg_temp" || schema === "temp");
  }
}
