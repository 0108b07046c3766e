import type { Node } from "oxc-parser";
import { columnOfField, type Model } from "../../../catalog/model.ts";
import { methodOf, type Call, type Value } from "../../../typescript/values/value.ts";
import { stepOf } from "../../builders/chains.ts";
import { declarationOf } from "../../builders/evidence.ts";
import { Query, type Assignment } from "../../builders/query.ts";
import type { BuilderReader, Scene } from "../../builders/reader.ts";
import type { Argument, Field, Reading } from "../../builders/reading.ts";
import { assignmentsIn } from "../../builders/rows.ts";
import { allOf, sql, type Sql } from "../../builders/sql.ts";
import { METHODS } from "./methods.ts";
import { Where } from "./where.ts";

const NARROWS = /^(scope|unscoped|withScope|withoutScope|schema|withSchema)$/;
/** The methods whose options come after another argument. */
const OPTIONS_SECOND = /^(findByPk|max|min|sum|create|bulkCreate|upsert|update|increment|decrement)$/;
const MAX_DEPTH = 5;

interface Receiver {
  readonly model: Model;
  /** A scope may add any condition. */
  readonly isScoped: boolean;
}

/** A model is known by the name of its class or variable, or by `typeof Task` and `@InjectModel(Task)`. */
function receiverOf(written: Value, scene: Scene): Receiver | undefined {
  const value = scene.evaluator.reduce(written);
  if (value.kind === "choice") {
    const either = receiverOf(value.yes, scene);
    return either && { ...either, isScoped: true };
  }
  if (value.kind === "call" && value.callee.kind === "member" && NARROWS.test(methodOf(value))) {
    const inner = receiverOf(value.callee.object, scene);
    const method = methodOf(value);
    return inner && (/chema$/.test(method) ? inner : { ...inner, isScoped: /^(scope|withScope)$/.test(method) });
  }
  const { name, type } = declarationOf(written, scene.evaluator);
  const declared = /(?:typeof |InjectModel\(|ModelStatic<|ModelCtor<)(\w+)/.exec(type)?.[1];
  const names = value.kind === "class" ? [value.node.id?.name] : [declared];
  if (value.kind !== "class" && value.kind !== "parameter") names.push(name);
  const isNamed = ({ name: own, registeredAs }: Model): boolean =>
    names.includes(own) ||
    (value.kind === "member" &&
      registeredAs !== undefined &&
      /models?$|^db$/i.test(declarationOf(value.object, scene.evaluator).name) &&
      names.includes(registeredAs));
  const model = scene.models.find((each) => each.library === "Sequelize" && isNamed(each));
  return model && { model, isScoped: !!model.isScoped };
}

function isQuery(call: Call, scene: Scene): boolean {
  const { callee } = call;
  if (callee.kind !== "member" || !METHODS.test(methodOf(call)) || !receiverOf(callee.object, scene)) return false;
  // A method that the model overrides is read where it is written.
  return scene.evaluator.reduce(callee).kind !== "function";
}

function tableOf({ table, spelling }: Model, place: Node, reading: Reading): Sql {
  return reading.name([table.schema, spelling], place);
}

/** Sequelize passes over a property that is no attribute. */
function rowOf(rows: Argument, model: Model, reading: Reading): Assignment[] {
  const row = assignmentsIn(rows, reading, (key, field) => {
    const column = columnOfField(model, key);
    if (column !== undefined) return reading.assignment(column, field);
    return model.associations.some(({ name }) => name === key) ? undefined : [];
  });
  return row.length > 0 ? row : [{ column: reading.anything(rows) }];
}

/** The includes that have conditions. Sequelize joins each by its declared key, unless `on` replaces that. */
function joinsOf(include: Field | undefined, parent: Where, reading: Reading, depth: number): Sql[] {
  if (!include || include.isSpread || depth > MAX_DEPTH) return [];
  return reading.everyItemOf(include).flatMap((each, index) => {
    if (each.isSpread || reading.evaluator.reduce(each.value).kind !== "object") return [];
    const options = new Map(reading.everyFieldOf(each).map((field) => [field.key, field]));
    const [given, on, filter] = ["model", "on", "where"].map((key) => options.get(key));
    const as = reading.evaluator.textOf((options.get("as") ?? options.get("association"))?.value);
    const target = given && receiverOf(given.value, reading)?.model.name;
    const association = parent.model.associations.find((one) =>
      as === undefined ? one.target === target : one.name === as,
    );
    const model = reading.models.find(({ library, name }) => library === "Sequelize" && name === association?.target);
    if (!association || !model || association.through || options.has("separate") || !(on ?? filter)) return [];

    const where = new Where(model, depth === 0 ? association.name : `${parent.alias}_${index}`, reading);
    const { node } = on ?? each;
    const keys = association.references.map(
      (name, at) => sql`${where.column(name, node)} = ${parent.column(association.columns[at] ?? "", node)}`,
    );
    const table = sql`${tableOf(model, node, reading)} AS ${reading.name([where.alias], node)}`;
    const condition = allOf([...(on ? [where.of(on)] : keys), where.of(filter)]) ?? "true";
    const required = options.get("required");
    const flag = required && reading.evaluator.reduce(required.value);
    const isInner = flag?.kind === "constant" ? !!flag.value : !!(filter ?? required);
    const join = sql`${isInner ? "JOIN" : "LEFT JOIN"} ${on ? table : reading.unjudged(table)} ON ${condition}`;
    return [join, ...joinsOf(options.get("include"), where, reading, depth + 1)];
  });
}

function verbOf(method: string): Query["verb"] {
  if (/^(create|bulkCreate|upsert)$/.test(method)) return "insert";
  if (/^(update|restore|increment|decrement)$/.test(method)) return "update";
  return method === "destroy" ? "delete" : "select";
}

function read(given: Argument, _: unknown, reading: Reading): Sql | undefined {
  const call = given.value;
  const object = call.kind === "call" && call.callee.kind === "member" ? call.callee.object : undefined;
  const receiver = object && receiverOf(object, reading);
  if (call.kind !== "call" || !receiver) return undefined;
  const { model, isScoped } = receiver;
  const { method, args, node } = stepOf(call, reading);
  const [first = given] = args;
  const options = args[OPTIONS_SECOND.test(method) ? 1 : 0];
  const loosely = (key: string): Field | undefined => reading.looseOption(options, key);
  const place = node.parent?.type === "MemberExpression" ? node.parent.object : node;
  const where = new Where(model, model.spelling, reading);

  const query = new Query();
  query.verb = verbOf(method);
  query.from = [tableOf(model, place, reading)];
  if (query.verb === "insert" || method === "update") query.row = rowOf(first, model, reading);
  else if (query.verb === "update") query.row = [{ column: reading.anything(first) }];
  if (query.verb === "insert") return query.sql;
  if (isScoped || args.some(({ isSpread }) => isSpread)) query.open = reading.anything({ value: object, node: place });

  // `findByPk` throws away the `where` that it is given.
  const key = where.column(where.columnNamed(model.primaryKey[0] ?? "id"), first.node);
  query.where.add(
    method === "findByPk" ? sql`${key} = ${reading.bound(first)}` : where.of(reading.option(options, "where")),
  );
  const ignored = method === "findByPk" ? loosely("where") : undefined;
  if (ignored && reading.everyFieldOf(ignored).some((field) => !model.primaryKey.includes(field.key ?? "")))
    reading.lost.push({ cause: "ignored", node: ignored.node, by: node });
  if (query.verb !== "select") {
    // Sequelize refuses a write with no `where`, so `where: {}` is its way to say every row.
    const filter = loosely("where");
    query.isReachMeant = !filter || !!loosely("limit") || reading.everyFieldOf(filter).length === 0;
    return query.sql;
  }
  query.joins = joinsOf(loosely("include"), where, reading, 0);
  const [order, limit, offset] = ["order", "limit", "offset"].map(loosely);
  if (/^(count|max|min|sum)$/.test(method)) query.outputs = [reading.anything(given)];
  query.order = order ? [reading.anything(order)] : reading.unseenOrder(options);
  query.limit = method === "findOne" ? reading.text("1", node) : limit && reading.bound(limit);
  query.offset = offset && reading.bound(offset);
  return query.sql;
}

export const reader: BuilderReader = { ends: METHODS, isQuery, starts: () => true, read };
