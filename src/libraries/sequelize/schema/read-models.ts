import type { Node } from "oxc-parser";
import type { FileChanges } from "../../../catalog/schema.ts";
import { methodOf, type ClassValue, type Value } from "../../../typescript/values/value.ts";
import type { ModelFiles } from "../../code-schema.ts";
import { classesIn } from "../../definitions/decorated-class.ts";
import type { Given } from "../../definitions/given.ts";
import type { NamedTable } from "../../definitions/method-steps.ts";
import { byFile, unnamedTable } from "../../definitions/table-draft.ts";
import { ModelCalls } from "./calls.ts";
import { connectionOf, optionsOf } from "./connection.ts";
import { modelOfClass, type DecoratedModel } from "./decorators.ts";
import type { Definition, Relation } from "./definition.ts";
import { tableOf } from "./keys.ts";
import { hasCondition, Mapping, tableNameOf } from "./mapping.ts";
import { keyNameOf, Relations, type Pair, type Registry } from "./relations.ts";

/** The methods of a model that give the model back. */
const SAME_MODEL = /^(init|scope|unscoped|schema|withScope|withSchema|getTableName)$/;

/** The decorated models of some files, and those that they are related to. */
function decoratedModels({ modules, evaluator }: ModelFiles): DecoratedModel[] {
  const classes = new Set<ClassValue>(modules.flatMap((module) => classesIn(module, evaluator)));
  const bases = new Set([...classes].map((each) => evaluator.parentOf(each)));
  const models: DecoratedModel[] = [];
  for (const each of classes) {
    const model = modelOfClass(each, evaluator, bases.has(each));
    if (model) models.push(model);
    for (const { target, option } of model?.relations ?? [])
      for (const { value } of [target, option("through").returned]) if (value?.kind === "class") classes.add(value);
  }
  return models;
}

/** Lays a model's options over the defaults of its connection, or of the first that has some. */
function withDefaults(definition: Definition, connections: readonly Value[]): Definition {
  const { source, option } = definition;
  const own = connectionOf(definition.connection);
  const candidates = (own ? [own] : connections).map((each) => optionsOf(source.with(each)));
  const fallback = (key: string): Given =>
    candidates
      .map((options) => options.get("define").get(key))
      .concat(key === "schema" ? candidates.map((options) => options.get(key)) : [])
      .find(({ value }) => value) ?? source.with(undefined);
  return { ...definition, fallback, option: (key) => (option(key).value ? option(key) : fallback(key)) };
}

function isNamed({ value }: Given): boolean {
  return value?.kind === "member" ? typeof value.key === "string" : value?.kind === "class" || value?.kind === "import";
}

/** The models of one schema, as code refers to them. */
class Models implements Registry {
  readonly mappings: Mapping[] = [];
  readonly problems: FileChanges[] = [];
  /** A factory gives a new value each time that it is run, so a model is told by where it is written. */
  private readonly byNode = new Map<Node, Mapping>();

  add(definition: Definition): void {
    const { name, source } = definition;
    const tableName = tableNameOf(definition);
    if (tableName === undefined) return void this.problems.push(unnamedTable(name, source.value));
    if (this.byNode.has(source.value.node)) return;
    const mapping = new Mapping(definition, tableName);
    this.mappings.push(mapping);
    this.byNode.set(source.value.node, mapping);
  }

  find(given: Given): Mapping | undefined {
    const { value } = given;
    const known = value && this.byNode.get(value.node);
    if (known || !value) return known;
    if (value.kind === "member") return typeof value.key === "string" ? this.named(value.key) : undefined;
    if (value.kind !== "call" || value.callee.kind !== "member") return this.named(given.knownText);
    const method = methodOf(value);
    if (SAME_MODEL.test(method)) return this.find(given.with(value.callee.object));
    return method === "model" ? this.named(given.argument(0).knownText) : undefined;
  }

  /** In `references`, a string is a table's name and not a model's. */
  tableOf(given: Given): NamedTable | undefined {
    const table = given.knownText === undefined ? this.find(given)?.table : undefined;
    return table ? { name: table.spelling, schema: table.name.schema } : tableOf(given);
  }

  pairOf({ kind, option, ...ends }: Relation): Pair[] {
    const [source, target] = [this.find(ends.source), this.find(ends.target)];
    if (source && target) return [{ kind, option, source, target }];
    if (kind === "belongsToMany") return this.leaveOpen(this.find(option("through").returned));
    const [holder, written] = kind === "belongsTo" ? [source, ends.source] : [target, ends.target];
    const key = keyNameOf(option("foreignKey"));
    if (key !== undefined) holder?.addAttribute(key, {});
    // A model that is chosen at run time may be any.
    return holder || isNamed(written) ? this.leaveOpen(holder) : this.leaveOpen(...this.mappings);
  }

  /** The model that holds a relation's key has a column or a foreign key that is not known. */
  private leaveOpen(...holders: (Mapping | undefined)[]): [] {
    for (const holder of holders) holder?.definition.source.unread();
    return [];
  }

  private named(name: string | undefined): Mapping | undefined {
    const namesOf = ({ modelName, definition }: Mapping): string[] => [modelName, definition.name];
    return (
      this.mappings.find((each) => namesOf(each).some((other) => other === name)) ??
      this.mappings.find((each) => namesOf(each).some((other) => other.toLowerCase() === name?.toLowerCase()))
    );
  }
}

export function readModels(files: ModelFiles): FileChanges[] {
  const calls = files.modules.map((module) => new ModelCalls(module, files.evaluator));
  const decorated = decoratedModels(files);
  const connections = calls.flatMap((each) => each.connections);
  const models = new Models();
  for (const definition of [...decorated.map((each) => each.definition), ...calls.flatMap((each) => each.definitions)])
    models.add(withDefaults(definition, connections));

  for (const { model, name, value } of calls.flatMap((each) => each.changes("addScope"))) {
    const mapping = models.find(model);
    if (mapping && name.knownText === "defaultScope") mapping.isScoped = hasCondition(value.returned);
  }
  for (const { model, name } of calls.flatMap((each) => each.changes("removeAttribute")))
    models.find(model)?.attributes.delete(name.knownText ?? "");
  const pairs = [...decorated, ...calls].flatMap((each) => each.relations).flatMap((each) => models.pairOf(each));
  const relations = new Relations(models, pairs);
  for (const pair of pairs) relations.add(pair);

  const defined = models.mappings.map((mapping) => ({
    place: mapping.definition.source.value,
    tables: [mapping.table],
    model: mapping.finish((model) => models.tableOf(model)),
  }));
  return [...byFile(defined), ...models.problems];
}
