import { isNull } from "../../../typescript/values/value.ts";
import type { Step } from "../../builders/chains.ts";
import { Conditions } from "../../builders/query.ts";
import type { Argument, Field } from "../../builders/reading.ts";
import { allOf, listOf, sql, type Sql } from "../../builders/sql.ts";
import { CONDITION, isMethod } from "./methods.ts";
import { stepsOfCallback } from "./steps.ts";
import type { Terms } from "./terms.ts";

type Clause = "where" | "having" | "on";

/** One call that adds a condition, such as `orWhereNotIn(…)`. */
interface Test {
  readonly clause: Clause;
  readonly joiner: "AND" | "OR";
  readonly isNegated: boolean;
  /** The rest of the method's name, such as `In`. */
  readonly kind: string;
  readonly args: readonly Argument[];
}

/** Undefined where a part is not known. */
type Writer = (test: Test, terms: Terms) => Sql | undefined;

const OPERATOR = /^([<>=!~*@&|?#^-]+|(not )?(i?like|regexp|rlike|similar to)|is( not)?|match)$/;

export function testOf(step: Step): Test | undefined {
  const [, joiner, clause, not, kind = ""] = CONDITION.exec(step.method) ?? [];
  if (!clause || /^[a-z]/.test(kind)) return undefined;
  const { args } = step;
  return {
    clause: clause.toLowerCase() as Clause,
    joiner: joiner === "or" ? "OR" : "AND",
    isNegated: !!not,
    kind,
    args,
  };
}

function negated(condition: Sql, { isNegated }: Test): Sql {
  return isNegated ? sql`NOT ${condition}` : condition;
}

function not({ isNegated }: Test): string {
  return isNegated ? "NOT " : "";
}

/** In a join and in `whereColumn`, a string on the right is a column. Elsewhere it is bound. */
function comparesColumns({ clause, kind }: Test): boolean {
  return kind === "Column" || (clause === "on" && kind === "");
}

function compare(column: Sql, operator: string, right: Argument, test: Test, terms: Terms): Sql | undefined {
  const isOpposite = operator.includes("not");
  if (/^(not )?in$/.test(operator)) return membership(column, right, { ...test, isNegated: isOpposite }, terms);
  if (/^(not )?between$/.test(operator)) return range(column, right, { ...test, isNegated: isOpposite }, terms);
  if (!OPERATOR.test(operator)) return undefined;
  const value = comparesColumns(test) ? terms.name(right) : terms.value(right);
  return negated(sql`${column} ${operator.toUpperCase()} ${value}`, test);
}

function equality(column: Sql, right: Argument, test: Test, terms: Terms): Sql | undefined {
  // Only `where` turns a null into IS NULL.
  return test.clause === "where" && isNull(terms.reading.evaluator.reduce(right.value))
    ? sql`${column} IS ${not(test)}NULL`
    : compare(column, "=", right, test, terms);
}

function membership(column: Sql, list: Argument, test: Test, terms: Terms): Sql {
  return sql`${column} ${not(test)}IN ${terms.list(list)}`;
}

function range(column: Sql, ends: Argument, test: Test, terms: Terms): Sql {
  const [low = ends, high = ends] = terms.reading.everyFieldOf(ends);
  return sql`${column} ${not(test)}BETWEEN ${terms.value(low)} AND ${terms.value(high)}`;
}

function comparison(test: Test, terms: Terms): Sql | undefined {
  const [left, second, third] = test.args;
  if (!left) return undefined;
  const shape = terms.shapeOf(left);
  if (!second) {
    if (shape === "raw") return negated(terms.raw([left]), test);
    const value = terms.reading.evaluator.reduce(left.value);
    const isBoolean = value.kind === "constant" && typeof value.value === "boolean";
    return isBoolean ? negated(terms.reading.text(`1 = ${Number(value.value)}`, left.node), test) : undefined;
  }
  const column = terms.knownName(left);
  if (!column) return undefined;
  if (!third) return equality(column, second, test, terms);
  return compare(column, terms.textOf(second)?.toLowerCase().trim() ?? "", third, test, terms);
}

/** A test of the column that is the first argument. */
function ofColumn(write: (column: Sql, operand: Argument, test: Test, terms: Terms) => Sql | undefined): Writer {
  return (test, terms) => {
    const [first, operand = first] = test.args;
    if (!first || !operand) return undefined;
    const column = terms.shapeOf(first) === "array" ? sql`(${listOf(terms.names([first]))})` : terms.knownName(first);
    return column && write(column, operand, test, terms);
  };
}

const like = ofColumn((column, pattern, test, terms) => sql`${column} ${not(test)}LIKE ${terms.value(pattern)}`);
/** No rule looks inside JSON, but the column is read. */
const json = ofColumn((column, operand, _, { reading }) => sql`json_test(${column}, ${reading.bound(operand)})`);

const WRITERS: Readonly<Record<string, Writer>> = {
  "": comparison,
  Column: comparison,
  Val: comparison,
  In: ofColumn(membership),
  Between: ofColumn(range),
  Null: ofColumn((column, _, test) => sql`${column} IS ${not(test)}NULL`),
  Like: like,
  ILike: like,
  Raw: (test, terms) => negated(terms.raw(test.args), test),
  Exists: (test, terms) => test.args[0] && sql`${not(test)}EXISTS (${terms.query(test.args[0])})`,
  JsonObject: json,
  JsonPath: json,
  JsonSupersetOf: json,
  JsonSubsetOf: json,
};

function addObject(conditions: Conditions, object: Argument, test: Test, terms: Terms): void {
  const { reading } = terms;
  const write = (field: Field): Sql =>
    (field.key === undefined ? undefined : equality(terms.named(field.key, field.node), field, test, terms)) ??
    reading.anything(field);
  const all = reading.fieldsOf(object).map(write);
  // Only a plain `orWhere` brackets its object. The others join each property with OR.
  if (test.clause !== "on" && test.joiner === "OR" && !test.isNegated) conditions.add(allOf(all), "OR");
  else for (const each of all) conditions.add(each, test.joiner);
}

/** The conditions that a callback adds. Undefined if it adds none. */
export function groupOf(callback: Argument, clause: Clause, terms: Terms): Sql | undefined {
  const group = new Conditions();
  const history = stepsOfCallback(callback, terms);
  let isOpen = !history || history.isOpen;
  for (const step of history?.steps ?? []) {
    const test = testOf(step);
    if (test?.clause === clause) terms.nested(() => addCondition(group, test, terms));
    else isOpen ||= !isMethod(step.method);
  }
  if (isOpen) group.add(terms.reading.anything(callback));
  return group.sql;
}

export function addCondition(conditions: Conditions, test: Test, terms: Terms): void {
  const [first] = test.args;
  if (!first) return;
  const writer = Object.hasOwn(WRITERS, test.kind) ? WRITERS[test.kind] : undefined;
  const shape = writer === comparison ? terms.shapeOf(first) : undefined;
  if (shape === "object") return addObject(conditions, first, test, terms);
  if (shape === "callback") {
    const group = groupOf(first, test.clause, terms);
    return conditions.add(group && negated(sql`(${group})`, test), test.joiner);
  }
  const isKnown = !test.args.some(({ isSpread }) => isSpread);
  conditions.add((isKnown ? writer?.(test, terms) : undefined) ?? terms.reading.anything(first), test.joiner);
}
