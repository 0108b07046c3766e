import type { Step } from "../../builders/chains.ts";
import type { Argument } from "../../builders/reading.ts";
import { listOf, sql, type Sql } from "../../builders/sql.ts";
import { addCondition, testOf } from "./conditions.ts";
import type { Draft } from "./draft.ts";
import { joinOf } from "./joins.ts";
import { AGGREGATE, IDLE, JOIN } from "./methods.ts";
import { splitAlias } from "./names.ts";
import { aliased, type Terms } from "./terms.ts";
import { WRITES, type Effect } from "./writes.ts";

const COMPOUNDS: Readonly<Record<string, string>> = {
  union: "UNION",
  unionAll: "UNION ALL",
  intersect: "INTERSECT",
  except: "EXCEPT",
};

/** What `clear` takes, and what follows it in a name such as `clearWhere`. */
const CLEARED: Readonly<Record<string, (draft: Draft) => void>> = {
  select: ({ query }) => Object.assign(query, { outputs: [], distinct: undefined }),
  columns: ({ query }) => Object.assign(query, { outputs: [], distinct: undefined }),
  with: ({ query }) => (query.ctes = []),
  where: ({ query }) => query.where.clear(),
  having: ({ query }) => query.having.clear(),
  union: ({ query }) => (query.compounds = []),
  group: ({ query }) => (query.groups = []),
  order: ({ query }) => (query.order = []),
  limit: ({ query }) => (query.limit = undefined),
  offset: ({ query }) => (query.offset = undefined),
  join: (draft) => (draft.joins = []),
};

const clear: Effect = (draft, { method, args }) => {
  const part = method.slice("clear".length).toLowerCase() || (draft.terms.textOf(args[0]) ?? "");
  if (Object.hasOwn(CLEARED, part)) CLEARED[part]?.(draft);
};

const select: Effect = ({ query, terms }, { args }) => query.outputs.push(...terms.names(args));
const table: Effect = (draft, { args: [first] }) => (draft.table = first && draft.tableOf(first));

const aggregate: Effect = ({ query, terms }, { method, node, args: [first, second] }) => {
  const { reading } = terms;
  const [, name = "", distinct] = AGGREGATE.exec(method) ?? [];
  const of = (column: Sql): Sql => sql`${reading.text(name, node)}(${distinct && "DISTINCT "}${column})`;
  const one = (argument: Argument, given?: string): Sql => {
    const { name: column, alias = given } = splitAlias(terms.textOf(argument) ?? "");
    const columns = column ? terms.named(column, argument.node) : listOf(terms.names([argument]));
    return aliased(of(columns), alias ? reading.name([alias], argument.node) : undefined);
  };
  if (!first) query.outputs.push(of(reading.text("*", node)));
  else if (terms.shapeOf(first) === "object")
    query.outputs.push(...reading.fieldsOf(first).map((each) => one(each, each.key)));
  else
    query.outputs.push(
      one(first, terms.textOf(terms.shapeOf(second) === "object" ? reading.option(second, "as") : undefined)),
    );
};

/** No rule depends on a direction, or on which of several columns is sorted by. */
function sortKeys(argument: Argument, terms: Terms): Sql[] {
  const { reading } = terms;
  if (reading.evaluator.reduce(argument.value).kind === "choice") return [reading.anything(argument)];
  const shape = terms.shapeOf(argument);
  if (shape === "array") return reading.everyFieldOf(argument).flatMap((each) => sortKeys(each, terms));
  const column = shape === "object" ? reading.option(argument, "column") : argument;
  return column ? [terms.name(column)] : [];
}

const compound: Effect = ({ query, terms }, { method, node, args }) => {
  const { reading } = terms;
  const isFlag = ({ value }: Argument): boolean => reading.evaluator.reduce(value).kind === "constant";
  const members = args.flatMap((each) => (terms.shapeOf(each) === "array" ? reading.fieldsOf(each) : [each]));
  for (const member of members.filter((each) => !isFlag(each))) {
    const arm = args.some(isFlag) ? sql`(${terms.query(member)})` : terms.query(member);
    query.compounds.push([...reading.text(`${COMPOUNDS[method]} `, node), ...arm]);
  }
};

const cte: Effect = ({ query, terms }, { method, args: [name, ...rest] }) => {
  const body = rest.pop();
  if (!name || !body) return;
  const columns = rest.length > 0 ? sql` (${listOf(terms.names(rest))})` : undefined;
  query.isRecursive ||= method === "withRecursive";
  query.ctes.push(sql`${terms.name(name)}${columns} AS (${terms.query(body)})`);
};

const EFFECTS: Readonly<Record<string, Effect>> = {
  ...WRITES,
  ...Object.fromEntries(Object.keys(COMPOUNDS).map((method) => [method, compound])),
  table,
  from: table,
  into: table,
  fromRaw: (draft, { args }) => (draft.table = draft.terms.raw(args)),
  // The draft has taken it already, since it also holds for the steps before it.
  withSchema: () => undefined,
  as: (draft, { args: [name] }) => (draft.alias = name && draft.terms.name(name)),
  select,
  column: select,
  columns: select,
  pluck: select,
  first: (draft, step) => {
    select(draft, step);
    draft.query.limit = draft.terms.reading.text("1", step.node);
  },
  distinct: (draft, step) => {
    select(draft, step);
    draft.query.distinct = draft.terms.reading.text("DISTINCT", step.node);
  },
  distinctOn: ({ query, terms }, { args }) => (query.distinct = sql`DISTINCT ON (${listOf(terms.names(args))})`),
  joinRaw: ({ joins, terms }, { args }) => joins.push({ sql: terms.raw(args) }),
  groupBy: ({ query, terms }, { args }) => query.groups.push(...terms.names(args)),
  groupByRaw: ({ query, terms }, { args }) => query.groups.push(terms.raw(args)),
  orderBy: ({ query, terms }, { args: [first] }) => query.order.push(...(first ? sortKeys(first, terms) : [])),
  orderByRaw: ({ query, terms }, { args }) => query.order.push(terms.raw(args)),
  limit: ({ query, terms }, { args: [count] }) => (query.limit = count && terms.reading.bound(count)),
  offset: ({ query, terms }, { args: [count] }) => (query.offset = count && terms.reading.bound(count)),
  with: cte,
  withRecursive: cte,
  withMaterialized: cte,
  withNotMaterialized: cte,
};

const join: Effect = (draft, step) => {
  const [first] = step.args;
  if (first) draft.joins.push(joinOf(step, draft.tableOf(first), draft.terms));
};

/** The methods that are known by the form of their names. */
const FAMILIES: readonly (readonly [RegExp, Effect])[] = [
  [JOIN, join],
  [AGGREGATE, aggregate],
  [/^clear/, clear],
  [IDLE, () => undefined],
];

/** False for a method that is not known, such as a plugin's. */
export function apply(step: Step, draft: Draft): boolean {
  const { method } = step;
  const test = testOf(step);
  // A builder's own `on` listens for events.
  if (test && test.clause !== "on") addCondition(draft.query[test.clause], test, draft.terms);
  const effect = Object.hasOwn(EFFECTS, method) ? EFFECTS[method] : FAMILIES.find(([names]) => names.test(method))?.[1];
  effect?.(draft, step);
  return !!test || !!effect;
}
