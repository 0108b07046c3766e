import type { Node } from "oxc-parser";
import { unwrap } from "../../../typescript/program.ts";
import { methodOf } from "../../../typescript/values/value.ts";
import { Query, type Assignment } from "../../builders/query.ts";
import type { Argument, Reading } from "../../builders/reading.ts";
import { sql, type Sql } from "../../builders/sql.ts";
import { Filter } from "./filter.ts";
import { rowOf } from "./row.ts";
import type { Rows } from "./rows.ts";

/** A call of a repository's method. A manager's is the same, without its first argument. */
interface RepositoryCall {
  readonly method: string;
  readonly args: readonly Argument[];
  readonly rows: Rows;
  /** What names the entity. */
  readonly place: Node;
  readonly whole: Argument;
}

type Method = (call: RepositoryCall, reading: Reading) => Query;

function statement(verb: Query["verb"], { rows, place }: RepositoryCall): Query {
  return Object.assign(new Query(), { verb, from: [rows.table(place)] });
}

/** `filter` is the one that read `where`, and so has the joins that it needs. */
function select(call: RepositoryCall, where: Sql | undefined, filter: Filter, reading: Reading): Query {
  const { method, rows, place } = call;
  const query = statement("select", call);
  query.where.add(where);
  query.joins = [...filter.joins.values()];
  if (/^(count|sum|average|minimum|maximum)/.test(method)) {
    const [key] = rows.primaryKey;
    const counted = query.joins.length > 0 && key ? sql`DISTINCT ${rows.column(key, place)}` : reading.text("*", place);
    query.outputs = [reading.unjudged(sql`count(${counted})`)];
  } else if (query.joins.length > 0) query.outputs = [rows.column("*", place)];
  if (/^(findOne|exist)/.test(method)) query.limit = reading.text("1", place);
  return query;
}

/** No rule needs the order or the page to be exact, so their conditions are not followed. */
const find: Method = (call, reading) => {
  const { rows, args } = call;
  const [options] = args;
  const filter = new Filter(reading, "find");
  const query = select(call, filter.where(rows, reading.option(options, "where")), filter, reading);
  if (!call.method.startsWith("find")) return query;
  const [order, take, skip, relations] = ["order", "take", "skip", "relations"].map((key) =>
    reading.looseOption(options, key),
  );
  query.order = reading.everyFieldOf(order).map((field) => {
    const column = field.key === undefined ? undefined : rows.fieldAt(field.key);
    return column === undefined ? reading.anything(field) : rows.column(column, field.node);
  });
  // With joins, a page is picked by a query of its own, whose order ends in the primary key.
  const hasJoins = !!relations || filter.entersRelation || !!rows.model?.associations.some(({ isEager }) => isEager);
  if (skip && hasJoins) query.order.push(reading.anything(relations ?? skip));
  else if (!order) query.order.push(...reading.unseenOrder(options));
  query.limit ??= take && reading.bound(take);
  query.offset = skip && reading.bound(skip);
  return query;
};

const findBy =
  (at: number): Method =>
  (call, reading) => {
    const filter = new Filter(reading, "find");
    return select(call, filter.where(call.rows, call.args[at]), filter, reading);
  };

const findByIds: Method = (call, reading) => {
  const filter = new Filter(reading, "find");
  return select(call, filter.ids(call.rows, call.args[0] ?? call.whole), filter, reading);
};

function write(
  verb: Query["verb"],
  call: RepositoryCall,
  criteria: Argument | undefined,
  row: Assignment[],
  reading: Reading,
): Query {
  const query = statement(verb, call);
  // A repository refuses empty criteria, and its other methods say "all".
  query.isReachMeant = true;
  query.where.add(criteria && new Filter(reading, "builder").criteria(call.rows, criteria));
  query.row = row.length > 0 ? row : [{ column: reading.anything(call.whole) }];
  return query;
}

const update: Method = (call, reading) => {
  const [criteria, values = call.whole] = call.method === "updateAll" ? [undefined, ...call.args] : call.args;
  return write("update", call, criteria, rowOf(call.rows, values, reading), reading);
};

const increment: Method = (call, reading) => {
  const [criteria, property = call.whole, amount = call.whole] = call.args;
  const name = call.rows.fieldAt(reading.stringOf(property) ?? "");
  const column = name === undefined ? undefined : reading.name([name], property.node);
  const sign = call.method === "increment" ? "+" : "-";
  const row = column ? [{ column, value: sql`${column} ${sign} ${reading.bound(amount)}` }] : [];
  return write("update", call, criteria, row, reading);
};

const insert: Method = (call, reading) =>
  Object.assign(statement("insert", call), { row: rowOf(call.rows, call.args[0] ?? call.whole, reading) });

/** TypeORM finds an entity's row by values that only the running program has. */
const ofEntity =
  (verb: Query["verb"]): Method =>
  (call, reading) => {
    const open = reading.anything(call.args[0] ?? call.whole);
    return Object.assign(statement(verb, call), { open, row: [{ column: open }] });
  };

/** An object that lacks part of its primary key is certain to be inserted. */
const save: Method = (call, reading) => {
  const [given = call.whole] = call.args;
  const { value, node } = given;
  // One that is kept in a variable may be given more properties.
  const isCreated = value.kind === "call" && value.node === unwrap(node) && methodOf(value) === "create";
  const row = rowOf(call.rows, (isCreated && value.args.at(-1)) || given, reading);
  const names = row.map(({ column: [piece] }) => (piece?.kind === "text" ? piece.text.slice(1, -1) : undefined));
  const isNew = row.length > 0 && call.rows.primaryKey.some((key) => !names.includes(key));
  return isNew ? Object.assign(statement("insert", call), { row }) : ofEntity("insert")(call, reading);
};

const METHODS: readonly (readonly [RegExp, Method])[] = [
  [/ByIds?$/, findByIds],
  [/By(OrFail)?$/, findBy(0)],
  [/^(find|count|exist)/, find],
  [/^(sum|average|minimum|maximum)$/, findBy(1)],
  [/^update/, update],
  [/^delete/, (call, reading) => write("delete", call, call.args[0], [], reading)],
  [/^(softDelete|restore)$/, (call, reading) => write("update", call, call.args[0], [], reading)],
  [/^(in|de)crement$/, increment],
  [/^(insert|upsert)$/, insert],
  [/^save$/, save],
  [/^remove$/, ofEntity("delete")],
  [/^(softRemove|recover)$/, ofEntity("update")],
];

export function readCall(call: RepositoryCall, reading: Reading): Sql | undefined {
  return METHODS.find(([names]) => names.test(call.method))?.[1](call, reading).sql;
}
