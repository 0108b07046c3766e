import { linkOf } from "../../../typescript/values/shapes.ts";
import { isUndefined } from "../../../typescript/values/value.ts";
import type { Step } from "../../builders/chains.ts";
import { assignmentsOf, Conditions, Query, type Assignment } from "../../builders/query.ts";
import type { Argument, Reading } from "../../builders/reading.ts";
import { listOf, sql, type Sql } from "../../builders/sql.ts";
import type { Expressions } from "./expressions.ts";
import { stepsIn } from "./steps.ts";

/** A statement while its steps are applied. */
export class Draft extends Query {
  returning: Sql[] = [];
  /** What `modifyEnd` adds. */
  readonly ending: Sql[] = [];
}

type Apply = (query: Draft, step: Step, read: Expressions) => void;

function unknownOf({ call, node }: Step, { reading }: Expressions): Sql {
  return reading.anything({ value: call, node });
}

function tablesOf({ args }: Step, read: Expressions): Sql[] {
  return read.itemsOf(args[0]).map((item) => read.table(item));
}

function referencesOf({ args }: Step, read: Expressions): Sql[] {
  return read.itemsOf(args[0]).map((item) => read.reference(item));
}

function starsOf({ args, node }: Step, read: Expressions): Sql[] {
  if (!args[0]) return [read.reading.text("*", node)];
  return read.itemsOf(args[0]).map((item) => {
    const table = read.reading.stringOf(item);
    return table === undefined ? read.reading.anything(item) : read.names.reference(`${table}.*`, item.node);
  });
}

function orderOf({ args: [keys, direction] }: Step, read: Expressions): Sql[] {
  return read.itemsOf(keys).map((item) => {
    const [name, inName] = read.reading.stringOf(item)?.split(" ") ?? [];
    const key = name === undefined ? read.expression(item) : read.names.reference(name, item.node);
    return (inName ?? read.reading.evaluator.textOf(direction?.value)) === "desc" ? sql`${key} DESC` : key;
  });
}

/** What `list.map(callback)` holds, however long the list is. */
function eachOf(rows: Argument, { evaluator }: Reading): Argument {
  const value = evaluator.reduce(rows.value);
  const link = value.kind === "call" ? linkOf(value) : undefined;
  const row = link?.method === "map" ? evaluator.invocationOf(link.args[0], link.call)?.result : undefined;
  return row ? { value: row, node: rows.node } : rows;
}

/** The columns of an object, or of all the objects in an array. */
function rowOf(written: Argument, read: Expressions): Assignment[] {
  const { reading, names } = read;
  const columns = new Map<string | undefined, Assignment>();
  const gather = (object: Argument): void => {
    for (const field of reading.everyFieldOf(object)) {
      const { key, isSpread, computed, node } = field;
      const value = reading.evaluator.reduce(field.value);
      if (columns.has(key) || isUndefined(value)) continue;
      if (key !== undefined) columns.set(key, { column: names.reference(key, node), value: read.value(field) });
      else if (isSpread || computed) columns.set(key, { column: reading.anything(field) });
      else gather(field);
    }
  };
  gather(eachOf(read.resolve(written), reading));
  return columns.size > 0 ? [...columns.values()] : [{ column: reading.anything(written) }];
}

function updatesOf({ args: [first, second] }: Step, read: Expressions): Assignment[] {
  if (first && second) return [{ column: read.reference(first), value: read.value(second) }];
  return first ? rowOf(first, read) : [];
}

function conflictOf(step: Step, read: Expressions): Sql | undefined {
  const steps = stepsIn(step.args[0], read.reading) ?? [];
  const keys: Sql[] = [];
  const filter = new Conditions();
  let updates: Assignment[] | undefined;
  for (const each of steps) {
    if (/^(columns?|expression)$/.test(each.method)) keys.push(...referencesOf(each, read));
    if (each.method === "doUpdateSet") updates = updatesOf(each, read);
    // A condition before the action only picks a partial index.
    if (updates && each.method.startsWith("where")) filter.add(read.condition(each));
  }
  const [constraint] = steps.find(({ method }) => method === "constraint")?.args ?? [];
  const target = constraint ? sql`ON CONSTRAINT ${read.alias(constraint)}` : keys[0] && sql`(${listOf(keys)})`;
  const action = updates ? sql`DO UPDATE SET ${assignmentsOf(updates)}` : read.reading.text("DO NOTHING", step.node);
  const parts = [read.reading.text("ON CONFLICT", step.node), target, action, filter.sql && sql`WHERE ${filter.sql}`];
  return listOf(parts, " ");
}

function onOf(step: Step, read: Expressions): Sql | undefined {
  const [, first, second] = step.args;
  if (!first) return undefined;
  if (second) return sql`${read.reference(first)} = ${read.reference(second)}`;
  const conditions = stepsIn(first, read.reading)?.map((each) => {
    if (each.method === "onTrue") return read.reading.text("true", each.node);
    return /^on(Ref)?$/.test(each.method) ? read.condition(each) : unknownOf(each, read);
  });
  return conditions ? listOf(conditions, " AND ") : read.reading.anything(first);
}

function join(keyword: string): Apply {
  return (query, step, read) => {
    const [table] = tablesOf(step, read);
    const on = onOf(step, read);
    query.joins.push(
      listOf([read.reading.text(keyword, step.node), table, on?.length ? sql`ON ${on}` : undefined], " "),
    );
  };
}

function compound(keyword: string): Apply {
  return (query, { args }, read) => {
    for (const item of read.itemsOf(args[0]))
      query.compounds.push(sql`${keyword} ${read.statement(item) ?? read.expression(item)}`);
  };
}

function start(verb: Query["verb"]): Apply {
  return (query, step, read) => Object.assign(query, { verb, from: tablesOf(step, read) });
}

/** The name is `open_tasks`, `open_tasks(id, title)`, or `(cte) => cte("open_tasks").materialized()`. */
const addCte: Apply = (query, { method, args: [name, body] }, read) => {
  const { reading, names } = read;
  const text = reading.stringOf(name) ?? reading.stringOf(stepsIn(name, reading)?.[0]?.args[0]);
  if (!name || !body || text === undefined) return reading.cannotRead("the name of its CTE is not known");
  const [table = "", ...columns] = text.split(/[(,)]/).flatMap((part) => part.trim() || []);
  const list = listOf(columns.map((column) => names.identifier([column], name.node)));
  query.isRecursive ||= method === "withRecursive";
  names.ctes.add(table);
  const definition = read.expression(body);
  const isUnknown = definition.length === 1 && definition[0]?.kind === "hole";
  const head = listOf([names.identifier([table], name.node), list.length > 0 ? sql`(${list})` : undefined], " ");
  query.ctes.push(sql`${head} AS ${isUnknown ? sql`(${definition})` : definition}`);
};

const takeRows: Apply = (query, { args: [rows] }, read) => {
  query.source = rows && (read.statement(read.resolve(rows)) ?? read.expression(rows));
};

/** Each key lists the methods that do the same. */
const EFFECTS: Record<string, Apply> = {
  "with withRecursive": addCte,
  selectFrom: start("select"),
  "insertInto replaceInto": start("insert"),
  updateTable: start("update"),
  deleteFrom: start("delete"),
  mergeInto: (_, __, { reading }) => reading.cannotRead("MERGE is not read from a builder"),
  "from using": (query, step, read) => query.from.push(...tablesOf(step, read)),

  "select selectNoFrom": (query, step, read) => query.outputs.push(...referencesOf(step, read)),
  selectAll: (query, step, read) => query.outputs.push(...starsOf(step, read)),
  returning: (query, step, read) => query.returning.push(...referencesOf(step, read)),
  returningAll: (query, step, read) => query.returning.push(...starsOf(step, read)),
  distinct: (query, { node }, { reading }) => (query.distinct = reading.text("DISTINCT", node)),
  distinctOn: (query, step, read) => (query.distinct = sql`DISTINCT ON (${listOf(referencesOf(step, read))})`),

  innerJoin: join("JOIN"),
  leftJoin: join("LEFT JOIN"),
  rightJoin: join("RIGHT JOIN"),
  fullJoin: join("FULL JOIN"),
  crossJoin: join("CROSS JOIN"),
  innerJoinLateral: join("JOIN LATERAL"),
  leftJoinLateral: join("LEFT JOIN LATERAL"),
  crossJoinLateral: join("CROSS JOIN LATERAL"),
  crossApply: join("CROSS APPLY"),
  outerApply: join("OUTER APPLY"),

  "where whereRef": (query, step, read) => query.where.add(read.condition(step)),
  "having havingRef": (query, step, read) => query.having.add(read.condition(step)),
  groupBy: (query, step, read) => query.groups.push(...referencesOf(step, read)),
  orderBy: (query, step, read) => query.order.push(...orderOf(step, read)),
  "limit top fetch": (query, { args: [count] }, read) => (query.limit = count && read.value(count)),
  offset: (query, { args: [count] }, read) => (query.offset = count && read.value(count)),
  modifyEnd: (query, { args }, read) => query.ending.push(...args.map((each) => read.expression(each))),

  union: compound("UNION"),
  unionAll: compound("UNION ALL"),
  intersect: compound("INTERSECT"),
  intersectAll: compound("INTERSECT ALL"),
  except: compound("EXCEPT"),
  exceptAll: compound("EXCEPT ALL"),

  values: (query, { args: [rows] }, read) => (query.row = rows ? rowOf(rows, read) : []),
  columns: (query, step, read) => (query.row = referencesOf(step, read).map((column) => ({ column }))),
  expression: takeRows,
  set: (query, step, read) => query.row.push(...updatesOf(step, read)),
  onConflict: (query, step, read) => (query.conflict = conflictOf(step, read)),
  onDuplicateKeyUpdate: (query, step, read) =>
    (query.conflict = sql`ON DUPLICATE KEY UPDATE ${assignmentsOf(updatesOf(step, read))}`),

  clearWhere: (query) => query.where.clear(),
  clearSelect: (query) => (query.outputs = []),
  clearReturning: (query) => (query.returning = []),
  clearGroupBy: (query) => (query.groups = []),
  clearOrderBy: (query) => (query.order = []),
  clearLimit: (query) => (query.limit = undefined),
  clearOffset: (query) => (query.offset = undefined),
};

/** They change types, locks or the client, or else nothing that a rule asks about. */
const WITHOUT_EFFECT = `$castTo $narrowType $assertType $asScalar $asTuple $notNull withPlugin withSchema withTables
  withoutPlugins forUpdate forShare forKeyShare forNoKeyUpdate skipLocked noWait modifyFront defaultValues ignore
  orIgnore orAbort orFail orReplace orRollback output outputAll`;

export const CLAUSES = new Map<string, Apply>(
  Object.entries({ ...EFFECTS, [WITHOUT_EFFECT]: () => undefined }).flatMap(([methods, apply]) =>
    methods.split(/\s+/).map((method) => [method, apply] as const),
  ),
);
