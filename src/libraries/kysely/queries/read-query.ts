import { linkOf } from "../../../typescript/values/shapes.ts";
import { methodOf, type Call, type Value } from "../../../typescript/values/value.ts";
import { callsBehind, receiverOf, type Step } from "../../builders/chains.ts";
import { declarationOf } from "../../builders/evidence.ts";
import type { BuilderReader, Ending, Scene } from "../../builders/reader.ts";
import type { Argument, Reading } from "../../builders/reading.ts";
import { listOf, sql, type Sql } from "../../builders/sql.ts";
import { conditionsAddedBy } from "./added-conditions.ts";
import { CLAUSES, Draft } from "./clauses.ts";
import { clientOf, exportedAs, type Client } from "./client.ts";
import { Expressions } from "./expressions.ts";
import { Names } from "./names.ts";
import { ENDS, STARTS } from "./sign.ts";
import { stepsOf } from "./steps.ts";

const CLIENT = /kysely|Transaction|ExpressionBuilder|QueryCreator|^(db|trx|tx|eb|qb|database)$/i;

function isClient(value: Value, { evaluator }: Scene): boolean {
  const { root } = callsBehind(value, evaluator);
  const { name, type } = declarationOf(value, evaluator);
  return exportedAs(root, evaluator) !== undefined || CLIENT.test(name) || CLIENT.test(type);
}

function isQuery(call: Call, scene: Scene): boolean {
  const { evaluator, catalog } = scene;
  const method = methodOf(call);
  if (!ENDS.test(method) && !CLAUSES.has(method) && !/^(\$if|\$call|as)$/.test(method)) return false;
  // No other library has this name.
  if (method.startsWith("executeTakeFirst")) return true;
  const links = callsBehind(call, evaluator).calls.map(linkOf);
  const start = links.find((link) => STARTS.test(link.method));
  if (!start || links.slice(1, links.indexOf(start)).some((link) => ENDS.test(link.method))) return false;
  // A method of the same name that takes several arguments is not a builder's.
  if (start.args.length !== 1) return false;
  const [name] = evaluator.textOf(start.args[0])?.split(" ") ?? [];
  const isKnownTable = name !== undefined && !!catalog.find({ schema: undefined, name: name.toLowerCase() });
  return method === "execute" || isClient(receiverOf(start.call), scene) || (isKnownTable && links[0] !== start);
}

function sqlOf(query: Draft): Sql {
  const returning = query.returning[0] && sql`RETURNING ${listOf(query.returning)}`;
  return listOf([query.sql, returning, ...query.ending], " ");
}

/** The steps from the first WITH, or else the verb. Those before it only lead to the client. */
function ownSteps(steps: readonly Step[]): readonly Step[] {
  if (!steps.some(({ method }) => STARTS.test(method))) return [];
  return steps.slice(steps.findIndex(({ method }) => STARTS.test(method) || /^with(Recursive)?$/.test(method)));
}

function statementOf(steps: readonly Step[], read: Expressions, open: Sql | undefined): Sql | undefined {
  const { reading } = read;
  const [first] = steps;
  if (!first) return undefined;
  read.builders.add(reading.evaluator.reduce(receiverOf(first.call)));
  const query = Object.assign(new Draft(), { open });
  for (const step of steps) {
    const apply = CLAUSES.get(step.method);
    const isLast = step === steps.at(-1) && (ENDS.test(step.method) || step.method === "as");
    if (apply) apply(query, step, read);
    else if (!isLast) query.open ??= reading.anything({ value: step.call, node: step.node });
  }
  if (query.verb === "update" && query.row.length === 0 && query.open) query.row = [{ column: query.open }];
  if (query.verb === "delete" && query.from.length === 1 && query.joins.length > 0)
    reading.cannotRead("it joins tables to a DELETE that has no USING");
  return sqlOf(query);
}

function read(given: Argument, _: Ending, reading: Reading): Sql | undefined {
  const steps = ownSteps(stepsOf(given.value, reading).steps);
  const start = steps.find(({ method }) => STARTS.test(method));
  const last = steps.at(-1);
  if (!start || !last) {
    const isAbsent = reading.settle(given).kind === "constant";
    return isAbsent ? undefined : reading.cannotRead("its builder is made by code that is not followed");
  }
  const plugins = steps.filter(({ method }) => method === "withPlugin").map(({ call }) => call);
  const client = clientOf(receiverOf(start.call), plugins, reading.evaluator);

  const write = ({ camelCase, schema, isScoped }: Client): { text: Sql | undefined; names: Names } => {
    const scope = isScoped ? reading.anything({ value: receiverOf(start.call), node: start.node }) : undefined;
    // Awaiting a builder does not run it, so it is final only once a method has.
    const open = ENDS.test(last.method) ? scope : reading.anything({ value: start.call, node: last.node });
    const subqueryOf = ({ value }: Argument, all: Expressions): Sql | undefined =>
      statementOf(ownSteps(stepsOf(value, reading).steps), all, scope);
    const names = new Names(reading, camelCase, schema);
    return { text: statementOf(steps, new Expressions(reading, names, subqueryOf), open), names };
  };
  const { text, names } = write(client);
  if (client.isSeen || client.camelCase) return text;
  if (names.needCamelCase) return write({ ...client, camelCase: {} }).text;
  // `orgId` may be sent as `org_id`, so the query may have a condition that it seems to lack.
  return names.areInDoubt ? write({ ...client, isScoped: true }).text : text;
}

export const reader: BuilderReader = {
  ends: ENDS,
  isQuery,
  starts: (call) => STARTS.test(methodOf(call)),
  read,
  conditionsAddedBy,
};
