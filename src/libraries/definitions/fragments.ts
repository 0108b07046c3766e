import type { Index, IndexCondition } from "../../syntax/ddl/changes.ts";
import { readIndexPredicate, readKeyParts } from "../../syntax/ddl/indexes.ts";
import { nest } from "../../syntax/lexer/brackets.ts";
import { tokenize } from "../../syntax/lexer/lexer.ts";
import { HOLE, type Tokens } from "../../syntax/lexer/token.ts";
import { Unreadable } from "../../syntax/unreadable.ts";
import type { Evaluator } from "../../typescript/values/evaluator.ts";
import { linkOf } from "../../typescript/values/shapes.ts";
import type { Value } from "../../typescript/values/value.ts";

const MAX_PARTS = 2000;
const MAX_DEPTH = 16;

/** Backticks make a name in every dialect. */
export function quoted(name: string): string {
  return `\`${name.replaceAll("`", "``")}\``;
}

/**
 * The SQL of a small part of a definition, such as an index's predicate, with a hole for what is not known.
 * `ownText` gives the text of a library's own values, such as its columns.
 */
export function fragmentOf(
  whole: Value | undefined,
  evaluator: Evaluator,
  ownText: (value: Value, inner: (value: Value) => string) => string | undefined = () => undefined,
): string {
  let partsLeft = MAX_PARTS;
  const write = (written: Value | undefined, depth: number): string => {
    if (!written || depth > MAX_DEPTH || partsLeft-- <= 0) return HOLE;
    const value = evaluator.reduce(written);
    const inner = (each: Value | undefined): string => write(each, depth + 1);
    if (value.kind === "tagged") return value.parts.map((part) => inner(part.value)).join("");
    if (value.kind === "constant") {
      const isBound = typeof value.value === "string" && value.node.type !== "TemplateElement";
      return isBound ? `'${String(value.value).replaceAll("'", "''")}'` : String(value.value);
    }
    const { method = "", args = [] } = value.kind === "call" ? linkOf(value) : {};
    const text = evaluator.textOf(args.at(-1));
    if (method === "raw") return text ?? HOLE;
    if (method === "lit" || method === "val") return inner(args[0]);
    if (/^(ref|id|identifier)$/.test(method) && text) return text.split(".").map(quoted).join(".");
    return ownText(value, inner) ?? HOLE;
  };
  return write(whole, 0);
}

/** Undefined if its quotes or brackets do not close. */
export function tokensOf(fragment: string): Tokens | undefined {
  try {
    return nest(tokenize(fragment, { dialect: undefined, holes: new Map() }));
  } catch (error) {
    if (error instanceof Unreadable) return undefined;
    throw error;
  }
}

/** An index's columns, from the SQL of each of its parts. Undefined unless all are known. */
export function keyPartsOf(parts: readonly string[]): Pick<Index, "columns" | "hasExpressions"> | undefined {
  const list = `(${parts.join(", ")})`;
  const key = list.includes(HOLE) ? undefined : readKeyParts(tokensOf(list)?.[0]);
  return key?.columns.length ? key : undefined;
}

/** A partial index's predicate, from its SQL. A hole is a value, and reads no column. */
export function predicateOf(fragment: string): IndexCondition[] {
  return readIndexPredicate(fragment.replaceAll(HOLE, "''"));
}
