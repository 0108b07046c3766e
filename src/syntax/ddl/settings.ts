import { isMysql, type Dialect } from "../dialect.ts";
import { follows, isName, keyAt, seek, splitAt, words, type Tokens } from "../lexer/token.ts";
import type { SchemaChange } from "./changes.ts";
import { nameOf } from "./reader.ts";

const ASSIGNS = words("to =");

export function searchPath(schemas: readonly string[]): SchemaChange {
  return { table: undefined, action: "search-path", schemas };
}

/** A path with a part that is made at run time says nothing. */
function schemasIn(value: Tokens): string[] {
  const isWritten = value.every(
    (token) => !token.role && (isName(token) || token.kind === "string" || token.key === ","),
  );
  if (!isWritten || keyAt(value, 0) === "default") return [];
  return splitAt(value, ",")
    .map(([schema]) => nameOf(schema))
    .filter((schema) => !/^(|\$user|pg_catalog|pg_temp)$/.test(schema));
}

/** USE, SET or RESET, also as the end of ALTER DATABASE, SYSTEM or ROLE, if it changes what later definitions mean. */
export function readSetting(tokens: Tokens, dialect: Dialect | undefined): SchemaChange[] {
  const verb = keyAt(tokens, 0);
  // The tables of a file that names no database may be in this one too.
  if (verb === "use")
    return isMysql(dialect) && isName(tokens[1]) ? [searchPath([...schemasIn(tokens.slice(1, 2)), "public"])] : [];
  const value = tokens.slice(seek(tokens, ASSIGNS) + 1);
  if (verb !== "alter" && seek(tokens.slice(0, 3), "search_path") < Math.min(3, tokens.length))
    return [searchPath(schemasIn(value))];
  if (!follows(tokens, seek(tokens, "citus"), "citus", ".", "shard_count")) return [];
  const count = value.length === 0 || keyAt(value, 0) === "default" ? undefined : nameOf(value[0]);
  return [{ table: undefined, action: "shard-count", count }];
}
