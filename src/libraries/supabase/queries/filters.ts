import { columnOf } from "../../../catalog/table.ts";
import { oneOf } from "../../../source/patterns.ts";
import type { Span } from "../../../syntax/ast.ts";
import { HOLE } from "../../../syntax/lexer/token.ts";
import { isNull } from "../../../typescript/values/value.ts";
import type { Step } from "../../builders/chains.ts";
import { noteFilter } from "../../builders/lost-conditions.ts";
import { droppedWithout } from "../../builders/optional-values.ts";
import type { Argument, Field, Reading } from "../../builders/reading.ts";
import { allOf, anyOf, sql, type Sql } from "../../builders/sql.ts";

const OPERATORS = new Map([
  ["eq", "="],
  ["neq", "<>"],
  ["gt", ">"],
  ["gte", ">="],
  ["lt", "<"],
  ["lte", "<="],
  ["like", "LIKE"],
  ["ilike", "LIKE"],
  ["in", "IN"],
]);
/** These narrow the rows, and bind no column. */
const OTHER_FILTERS = oneOf(`is isDistinct notIn contains containedBy overlaps textSearch range[A-Z]\\w+
  i?like(All|Any)Of regexI?Match`);
const MAY_BE_TEXT = /text|char|json/;
const GROUP = /^(not\.)?(and|or)\(([^]*)\)$/;
const TERM = /^(\w+)((?:->>?\w+)*)\.(not\.)?([a-z]+)(?:\(\w+\))?\.([^]*)$/;

export function isFilter(method: string): boolean {
  return OPERATORS.has(method) || OTHER_FILTERS.test(method) || /^(match|or|not|filter)$/.test(method);
}

/** Cuts a list at the commas outside brackets and quotes. */
function membersOf(list: string): string[] {
  const members: string[] = [];
  let [depth, start] = [0, 0];
  for (const { 0: token, index } of list.matchAll(/"[^"]*"|[(){},]/g)) {
    if (token === "(" || token === "{") depth++;
    if (token === ")" || token === "}") depth--;
    if (token !== "," || depth > 0) continue;
    members.push(list.slice(start, index));
    start = index + 1;
  }
  return [...members, list.slice(start)].map((each) => each.trim());
}

/** PostgREST's filters on one table. */
export class Filters {
  private readonly reading: Reading;
  private readonly table: string | undefined;
  /** An embedded table is joined with `!inner`, so a filter on it narrows these rows too. */
  private readonly hasInnerJoin: boolean;

  constructor(reading: Reading, table: string | undefined, hasInnerJoin: boolean) {
    this.reading = reading;
    this.table = table;
    this.hasInnerJoin = hasInnerJoin;
  }

  of({ method, args, call }: Step): Sql | undefined {
    const { reading } = this;
    const [first, second, third] = args;
    if (!first || first.isSpread) return reading.anything({ value: call, node: call.node });
    if (method === "match") {
      noteFilter(first, reading);
      const given = reading.fieldsOf(first).filter((field) => !reading.isMissing(field));
      return allOf(given.map((field) => this.matched(field)));
    }
    if (method === "or") return second ? this.onEmbedded(first) : this.logic(first);
    const column = reading.stringOf(first);
    if (method !== "filter" && method !== "not") return this.comparison(column, first, method, second);
    const operator = reading.stringOf(second);
    if (operator === undefined) return reading.anything(first);
    const condition = this.comparison(column, first, operator, third);
    return method === "not" && condition ? sql`NOT (${condition})` : condition;
  }

  private matched(field: Field): Sql | undefined {
    const equality = this.comparison(field.key, field, "eq", field);
    return equality && field.key !== undefined ? droppedWithout(field, equality, this.reading) : equality;
  }

  private onEmbedded(given: Argument): Sql | undefined {
    return this.hasInnerJoin ? this.reading.anything(given) : undefined;
  }

  /** A null is sent as the word. Every text but that word differs from it, so `neq` on text does what was meant. */
  private takesNullAsWord(column: string, operator: string | undefined): boolean {
    if (operator !== "<>") return false;
    const table = this.reading.catalog.find({ schema: undefined, name: this.table?.toLowerCase() ?? "" });
    const type = table && columnOf(table, column.toLowerCase())?.type;
    return !type || MAY_BE_TEXT.test(type);
  }

  private comparison(
    name: string | undefined,
    given: Argument,
    method: string,
    value: Argument | undefined,
  ): Sql | undefined {
    const { reading } = this;
    if (name === undefined || !value) return reading.anything(given);
    if (name.includes(".")) return this.onEmbedded(given);
    const [plain = "", path] = name.split("->");
    const column = reading.name([this.table, plain], given.node);
    const operator = path === undefined ? OPERATORS.get(method) : undefined;
    if (method === "is" && path === undefined && reading.evaluator.reduce(value.value).kind === "constant")
      return sql`${column} IS ${reading.bound(value)}`;
    const known = reading.evaluator.reduce(value.value);
    if (isNull(known) && this.takesNullAsWord(plain, operator))
      return sql`${column} <> ${reading.text("'null'", value.node)}`;
    return sql`${column} ${operator ?? "@>"} ${operator === "IN" ? reading.boundList(value) : reading.bound(value)}`;
  }

  /** `a.eq.1,and(b.eq.2,c.gt.3)`. */
  private logic(given: Argument): Sql | undefined {
    const { reading } = this;
    const pieces = reading.raw(given, "text");
    const holes = pieces.filter((piece) => piece.kind === "hole");
    const place = reading.at(given.node);
    const read = (text: string): Sql | undefined => {
      const [, negation, joiner, list] = GROUP.exec(text) ?? [];
      if (list === undefined)
        return this.term(text, holes.splice(0, text.split(HOLE).length - 1), place) ?? reading.anything(given);
      const all = (joiner === "and" ? allOf : anyOf)(membersOf(list).map(read));
      return negation ? sql`NOT (${all})` : all;
    };
    return read(`or(${pieces.map((piece) => (piece.kind === "hole" ? HOLE : piece.text)).join("")})`);
  }

  private term(text: string, [hole]: Sql, place: Span): Sql | undefined {
    const [, name, path, negation, method = "", written = ""] = TERM.exec(text) ?? [];
    if (name === undefined) return undefined;
    const column = this.reading.name([this.table, name], place);
    const operator = path ? undefined : OPERATORS.get(method);
    const isWhole = hole?.kind === "hole" && /^[("]*\uFFFC[)"]*$/.test(written);
    const placeholder = operator === "IN" ? "(?, ?)" : "?";
    const literal = /^[\w .-]*$/.test(written) ? `'${written}'` : placeholder;
    const constant = written === "null" && !this.takesNullAsWord(name, operator) ? "NULL" : literal;
    const value: Sql | string = isWhole ? [{ ...hole, hole: { ...hole.hole, mayBeColumn: false } }] : constant;
    const condition =
      method === "is" && written === "null" ? sql`${column} IS NULL` : sql`${column} ${operator ?? "@>"} ${value}`;
    return negation ? sql`NOT (${condition})` : condition;
  }
}
