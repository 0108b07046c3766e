import { member, unknown } from "../../../typescript/values/value.ts";
import type { Argument } from "../../builders/reading.ts";
import { listOf, made, replaceIn, type Sql } from "../../builders/sql.ts";
import type { Terms } from "./terms.ts";

const POSITIONAL = /\\\?|\?\??/g;
/** Knex takes `:name:` for a name only before a comma, a space or the end. */
const NAMED = /(?<![:\\\w]):(\w+)(:(?=[,\s]|$))?/g;

function byName(text: Sql, bindings: Argument, terms: Terms): Sql {
  const { reading } = terms;
  const fields = reading.everyFieldOf(bindings);
  return replaceIn(text, NAMED, ([, key = "", isName]) => {
    const given = fields.findLast((field) => field.key === key);
    if (!given && fields.every((field) => field.key !== undefined)) return undefined;
    const argument = given ?? { value: member(bindings.value, key, bindings.value), node: bindings.node };
    return isName ? terms.name(argument) : terms.value(argument);
  });
}

function byPosition(text: Sql, whole: Argument, given: readonly Argument[], terms: Terms): Sql {
  const spread = given.findIndex(({ isSpread }) => isSpread);
  const known = spread < 0 ? [...given] : given.slice(0, spread);
  return replaceIn(text, POSITIONAL, ([mark], at) => {
    if (mark === "\\?") return made("?", at);
    const argument = known.shift() ?? { value: unknown(whole.value), node: whole.node };
    if (mark === "?") return terms.value(argument);
    return listOf(terms.names([argument]));
  });
}

/** A backslash is escaped in the code, and so is a piece by itself. It is moved to the `?` that it protects. */
function withWholeEscapes(text: Sql): Sql {
  const textAt = (index: number): string => (text[index]?.kind === "text" ? text[index].text : "");
  const endsInEscape = (index: number): boolean => textAt(index).endsWith("\\") && textAt(index + 1).startsWith("?");
  return text.map((piece, index) => {
    if (piece.kind !== "text") return piece;
    const own = endsInEscape(index) ? piece.text.slice(0, -1) : piece.text;
    return { ...piece, text: endsInEscape(index - 1) ? `\\${own}` : own };
  });
}

/** A raw text, with what is bound in place of its `?`, `??`, `:name` and `:name:`. */
export function withBindings(written: Sql, given: readonly Argument[], terms: Terms): Sql {
  const text = withWholeEscapes(written);
  const [bindings, second] = given;
  // Objection also takes them as further arguments.
  if (bindings && second) return byPosition(text, bindings, given, terms);
  if (!bindings) return replaceIn(text, /\\\?/g, (_, at) => made("?", at));
  const shape = terms.shapeOf(bindings);
  const marks = text.flatMap((piece) => (piece.kind === "text" ? (piece.text.match(POSITIONAL) ?? []) : []));
  if (shape === "object" || marks.length === 0) return byName(text, bindings, terms);
  // One value may be given bare, so what is not known is a list only if there are more marks.
  const bare = marks.length === 1 ? [bindings] : [];
  return byPosition(text, bindings, shape === "array" ? terms.reading.fieldsOf(bindings) : bare, terms);
}
