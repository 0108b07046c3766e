import { oneOf } from "../../../source/patterns.ts";
import type { Chain, Step } from "../../builders/chains.ts";
import type { Argument } from "../../builders/reading.ts";
import { sql, type Sql } from "../../builders/sql.ts";
import { apply } from "../queries/clauses.ts";
import { Draft } from "../queries/draft.ts";
import { aliased, type Terms } from "../queries/terms.ts";
import { TABLE } from "../queries/methods.ts";
import type { ObjectionModel } from "./models.ts";

/** They change nothing in the query itself. A fetched graph has queries of its own, joined by their keys. */
const IDLE = oneOf(`withGraphFetched modifyGraph allowGraph modifiers throwIfNotFound context castTo execute
  runAfter onError alias`);

/** The methods that are Knex's under another name. */
const SYNONYMS: Readonly<Record<string, string>> = { patch: "update", insertAndFetch: "insert", findOne: "where" };

/** One of Objection's builders, which adds its own methods to Knex's. */
class ModelDraft extends Draft {
  /** The column of `findById`, where it is known. */
  idColumn: string | undefined;

  /** False for a method that is not known, such as `joinRelated`, which may then add any join or condition. */
  take(step: Step): boolean {
    const { method } = step;
    if (Object.hasOwn(METHODS, method)) return METHODS[method]?.(this, step) ?? false;
    return IDLE.test(method) || this.takeAs(Object.hasOwn(SYNONYMS, method) ? SYNONYMS[method] : method, step);
  }

  takeAs(method: string | undefined, step: Step, args = step.args): boolean {
    return !!method && apply({ method, node: step.node, call: step.call, args }, this);
  }

  pick({ args: [id] }: Step, test: (id: Argument) => Sql): boolean {
    if (!id || !this.idColumn) return false;
    this.query.where.add(sql`${this.terms.named(this.idColumn, id.node)} ${test(id)}`);
    return true;
  }
}

type Method = (draft: ModelDraft, step: Step) => boolean;

const findById: Method = (draft, step) => draft.pick(step, (id) => sql`= ${draft.terms.value(id)}`);
const updateById: Method = (draft, step) => draft.takeAs("update", step, step.args.slice(1)) && findById(draft, step);

/** `page(number, size)` and `range(first, last)`. With no arguments, `range` only adds a count. */
const page: Method = ({ query, terms }, { args: [start, size] }) => {
  if (start && size) Object.assign(query, { offset: terms.reading.bound(start), limit: terms.reading.bound(size) });
  return true;
};

const resultSize: Method = ({ query }) => {
  Object.assign(query, { order: [], limit: undefined, offset: undefined });
  return true;
};

/** A graph's relations give it columns that the code does not name. */
const writeGraph: Method = (draft, step) => {
  draft.takeAs("insert", step);
  return false;
};

const METHODS: Readonly<Record<string, Method>> = {
  findById,
  findByIds: (draft, step) => draft.pick(step, (ids) => sql`IN ${draft.terms.list(ids)}`),
  deleteById: (draft, step) => draft.takeAs("delete", step) && findById(draft, step),
  patchAndFetchById: updateById,
  updateAndFetchById: updateById,
  page,
  range: page,
  resultSize,
  insertGraph: writeGraph,
  insertGraphAndFetch: writeGraph,
  upsertGraph: writeGraph,
  upsertGraphAndFetch: writeGraph,
};

/** The first step is the model's `query`. Undefined where its table is not known. */
export function draftOfModel(model: ObjectionModel, chain: Chain, place: Argument, terms: Terms): Draft | undefined {
  const [start, ...steps] = chain.steps;
  const aliasing = steps.findLast(({ method }) => method === "alias");
  const alias = terms.textOf(aliasing?.args[0]);
  if (!start || !model.table || (aliasing && !alias)) return undefined;
  const node = start.node.parent?.type === "MemberExpression" ? start.node.parent.object : start.node;

  const draft = new ModelDraft(steps, terms);
  draft.table = aliased(terms.named(model.table, node), alias ? terms.named(alias, node) : undefined);
  const keepsTable = !steps.some(({ method }) => TABLE.test(method));
  if (keepsTable && model.idColumn) draft.idColumn = `${alias ?? model.table}.${model.idColumn}`;
  const known = steps.map((step) => draft.take(step));
  const isFilled = draft.query.verb === "insert" && model.fillsRows;
  if (chain.isOpen || model.isScoped || isFilled || known.includes(false))
    draft.query.open = terms.reading.anything(place);
  // Objection lets a write join its relations, which conditions may then name.
  const isWrite = draft.query.verb === "update" || draft.query.verb === "delete";
  if (isWrite && known.includes(false)) draft.others.push(terms.reading.anything(place));
  return draft;
}
