import { Catalog } from "../../src/catalog/catalog.ts";
import { readScript } from "../../src/syntax/script/read-script.ts";
import { changesOf } from "../../src/syntax/statement.ts";

/** Each statement's changes, as they come back from a cache. */
export async function changesIn(text, dialect = "postgresql", definitionsOnly = true) {
  const statements = [];
  for await (const chunk of readScript(text, { dialect, definitionsOnly }))
    statements.push(...chunk.statements.map(changesOf));
  return JSON.parse(JSON.stringify(statements));
}

export async function catalogOf(text, dialect, definitionsOnly) {
  const catalog = new Catalog();
  for (const changes of await changesIn(text, dialect, definitionsOnly)) catalog.apply(changes);
  return catalog;
}

/** Each table as `name(columns) keys`, with `!` after a NOT NULL column and `…` where it may have more. */
export function outline(catalog) {
  const describe = ({ schema, name, columns, isComplete, constraints }) => [
    `${schema ? `${schema}.` : ""}${name}(${[...columns.map((column) => column.name + (column.isNotNull ? "!" : "")), ...(isComplete ? [] : ["…"])]})`,
    ...constraints.map(({ kind, columns, table }) => `${kind}:${columns}${table ? `>${table.name}` : ""}`),
  ];
  return catalog
    .all()
    .map((table) => describe(table).join(" "))
    .sort()
    .join("; ");
}
