import type { Step } from "../../builders/chains.ts";
import type { Argument } from "../../builders/reading.ts";
import { sql, type Sql } from "../../builders/sql.ts";
import type { Action, Builder } from "./builder.ts";
import { receiverNodeOf, repositoryOf } from "./receivers.ts";
import type { Rows } from "./rows.ts";

export const UNKNOWN_ENTITY = "its entity is not known";

function aliasOf(given: Argument | undefined, { reading }: Builder): string | undefined {
  return given && !reading.isMissing(given)
    ? (reading.stringOf(given) ?? reading.cannotRead("an alias is not known"))
    : undefined;
}

/** A table that has no entity, a subquery, or raw text. */
function plainTable(builder: Builder, given: Argument, alias: string | undefined): Sql {
  const { reading } = builder;
  const name = reading.stringOf(given);
  let table: Sql;
  if (name !== undefined && /^[\w.]+$/.test(name)) table = reading.name(name.split("."), given.node);
  else if (reading.settle(given).kind === "function") table = sql`(${builder.subquery(given)})`;
  else table = builder.text(given);
  return alias === undefined ? table : sql`${table} AS ${reading.name([alias], given.node)}`;
}

/** `from`, `into`, and the first argument of `update`. An earlier table of a SELECT stays beside it. */
export const from: Action = (builder, { args }, given) => {
  const model = builder.modelOf(given);
  const alias = builder.isWrite ? undefined : aliasOf(args[1], builder);
  if (model) return builder.addEntity(model, alias ?? model.name, given.node);
  const name = alias ?? builder.reading.stringOf(given) ?? builder.reading.cannotRead(UNKNOWN_ENTITY);
  builder.addTable(builder.declare(undefined, name), plainTable(builder, given, alias), name);
};

/** `createQueryBuilder`, of a repository, a manager, a data source or another builder. */
export const start: Action = (builder, step, first) => {
  const { reading, query } = builder;
  const { call, args, node } = step;
  const receiver = call.callee.kind === "member" ? call.callee.object : undefined;
  const repository =
    receiver &&
    repositoryOf(
      reading.evaluator.reduce(receiver).kind === "choice" ? reading.world.settle(receiver) : receiver,
      reading,
    );
  if (repository) {
    const chosen = repository.entity && builder.modelOf({ value: repository.entity, node });
    const model = chosen ?? repository.model ?? reading.cannotRead(UNKNOWN_ENTITY);
    builder.addEntity(model, aliasOf(args[0], builder) ?? model.name, receiverNodeOf(call));
  } else if (args.length > 1) from(builder, step, first);
  else if (args[0] && reading.stringOf(args[0]) !== undefined) reading.cannotRead(UNKNOWN_ENTITY);
  if (builder.main) query.outputs = [builder.main.rows.column("*", node)];
};

interface Joined {
  readonly rows: Rows;
  /** From its keyword on. */
  readonly table: Sql;
  /** It ends in the ON that its relation gives. */
  readonly isTied: boolean;
}

function joinOf(builder: Builder, keyword: string, target: Argument, alias: string): Joined {
  const { reading } = builder;
  const model = builder.modelOf(target);
  const name = model ? undefined : builder.nameOf(target);
  const [, parentAlias = "", path = ""] = /^(\w+)\.([\w.]+)$/.exec(name ?? "") ?? [];
  const parent = builder.aliases.get(parentAlias);
  const relation = parent?.relationAt(path);
  const rows = builder.declare(relation?.target ?? model, alias);
  if (parent && relation)
    return { rows, table: parent.join(keyword, relation.association, rows, target.node), isTied: true };
  const isSubquery = !model && name === undefined && isSubqueryText(builder, target);
  if (model || isSubquery || (name !== undefined && !parent)) {
    const table = model ? rows.table(target.node) : plainTable(builder, target, alias);
    return { rows, table: sql`${keyword} ${table}`, isTied: false };
  }
  // It may be any relation, and so have any ON.
  const unknown = reading.anything(target);
  return {
    rows,
    table: sql`${keyword} ${unknown} AS ${reading.name([alias], target.node)} ON ${unknown}`,
    isTied: true,
  };
}

function isSubqueryText(builder: Builder, target: Argument): boolean {
  if (builder.reading.settle(target).kind === "function") return true;
  const [first] = builder.text(target);
  return first?.kind === "text" && first.text.trimStart().startsWith("(");
}

export function join(builder: Builder, { method, args, node }: Step, first: Argument): void {
  const { reading, query } = builder;
  const [target = first, alias, on, parameters] = method.includes("AndMap") ? args.slice(1) : args;
  const keyword = method.startsWith("left") ? "LEFT JOIN" : "INNER JOIN";
  const name = alias && builder.nameOf(alias);
  if (name === undefined) return builder.open(target);
  const { rows, table, isTied } = joinOf(builder, keyword, target, name);
  const condition = on && !reading.isMissing(on) ? builder.text(on) : [];
  builder.parameters.addAll(parameters);
  if (condition.length > 0) query.joins.push(isTied ? sql`${table} AND (${condition})` : sql`${table} ON ${condition}`);
  // With no condition, a subquery or a table is given a hole, since TypeORM writes no ON.
  else query.joins.push(isTied ? table : sql`${table} ON ${reading.anything(target)}`);
  if (method.includes("And")) query.outputs.push(rows.column("*", node));
}
