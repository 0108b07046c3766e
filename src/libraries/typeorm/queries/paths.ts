import type { Piece } from "../../../typescript/variants.ts";
import { replaceIn, type Sql } from "../../builders/sql.ts";
import type { Rows } from "./rows.ts";

const ALIASED = /(?<![\w."`'$:])(\w+)\.(\w+(?:\.\w+)*)/g;
const BARE = /(?<=^|[\s=(])[A-Za-z_][\w.]*(?=[\s=),]|$)/g;

/** Joins the pieces that one path is spread over, as in `${alias}.orgId`. */
function withWholePaths(text: Sql): Sql {
  const all: Piece[] = [];
  for (const piece of text) {
    const last = all.at(-1);
    const isSplit =
      last?.kind === "text" &&
      piece.kind === "text" &&
      /^(\w\.|\.\w)$/.test(last.text.slice(-1) + piece.text.charAt(0));
    if (!isSplit) all.push(piece);
    else all[all.length - 1] = { ...piece, text: last.text + piece.text, isMade: true };
  }
  return all;
}

/** Turns each `alias.property` into its column, as TypeORM does all through a statement. */
export function withColumns(text: Sql, aliases: ReadonlyMap<string, Rows>): Sql {
  return replaceIn(withWholePaths(text), ALIASED, ([, alias = "", path = ""], at) => {
    const rows = aliases.get(alias);
    return rows?.model && rows.column(rows.columnAt(path) ?? path, at);
  });
}

/** In a write, a property needs no alias. */
export function withBareColumns(text: Sql, target: Rows): Sql {
  return replaceIn(text, BARE, ([path], at) => {
    const column = target.model && target.columnAt(path);
    return column === undefined ? undefined : target.column(column, at);
  });
}

/** To select an alias is to select all of its columns. */
export function withAllOfAlias(output: Sql, aliases: ReadonlyMap<string, Rows>): Sql {
  const [only, other] = output;
  const rows = only?.kind === "text" && !other ? aliases.get(only.text) : undefined;
  return only && rows?.model ? rows.column("*", only) : output;
}
