import { singularize } from "inflection";
import type { Association } from "../../../catalog/model.ts";
import { constant } from "../../../typescript/values/value.ts";
import { Given } from "../../definitions/given.ts";
import { addForeignKey, addIndex } from "../../definitions/table-changes.ts";
import { attributeOf } from "./attribute.ts";
import type { Definition, Relation } from "./definition.ts";
import { Mapping } from "./mapping.ts";

/** The options that a junction which is only a name takes from the model that has the relation. */
const JUNCTION_OPTIONS = ["createdAt", "updatedAt", "underscored", "schema"];

type Link = Omit<Association, "name" | "target" | "isMany">;

export interface Registry {
  readonly mappings: Mapping[];
  find(model: Given): Mapping | undefined;
}

/** A relation whose models are both known. */
export interface Pair extends Pick<Relation, "kind" | "option"> {
  readonly source: Mapping;
  readonly target: Mapping;
}

/** An attribute that refers to one of another model. */
interface Key {
  readonly name: string | undefined;
  /** The option that names it, which may say more of it. */
  readonly given: Given;
  readonly model: Mapping;
  readonly referenced: string | undefined;
}

function camelCase(owner: string, key: string): string {
  return `${owner}_${key}`.replace(/[-_\s]+(.?)/g, (_, letter: string) => letter.toUpperCase());
}

export function keyNameOf(given: Given): string | undefined {
  return given.knownText ?? given.get("name").or(given.get("fieldName")).text;
}

function aliasOf({ kind, option, target }: Pair): string {
  const isMany = kind.endsWith("Many");
  const alias = option("as");
  return (
    alias.knownText ?? alias.get(isMany ? "plural" : "singular").text ?? (isMany ? target.plural : target.singular)
  );
}

/** Adds relations to the models of one schema. */
export class Relations {
  private readonly registry: Registry;
  private readonly pairs: readonly Pair[];

  constructor(registry: Registry, pairs: readonly Pair[]) {
    this.registry = registry;
    this.pairs = pairs;
  }

  add(pair: Pair): void {
    const link = pair.kind === "belongsToMany" ? this.throughJunction(pair) : this.byKey(pair);
    const { source, target, kind } = pair;
    if (link)
      source.associations.push({
        name: aliasOf(pair),
        target: target.definition.name,
        isMany: kind.endsWith("Many"),
        ...link,
      });
  }

  /** It is named by an option, by `@ForeignKey`, or after its owner and the attribute that it refers to. */
  private keyOf(holder: Mapping, given: Given, model: Mapping, owner: string, referenced: Given): Key {
    const marked = [...(holder.definition.foreignKeys ?? [])].find(([, each]) => this.registry.find(each) === model);
    const [primary = "id"] = model.primaryKey;
    const isUnnamed = !given.value || (given.isObject && !given.get("name").value);
    const name = keyNameOf(given) ?? (isUnnamed ? (marked?.[0] ?? camelCase(owner, primary)) : undefined);
    return { name, given, model, referenced: referenced.value ? referenced.text : primary };
  }

  /** The key's column and the one that it refers to. */
  private addKey(holder: Mapping, { name, given, model, referenced }: Key, pair: Pair): [string, string] | undefined {
    holder.table.doubts.push(given.doubt);
    if (name === undefined) return given.unread();
    const type = model.attributes.get(referenced ?? "")?.type;
    holder.addAttribute(name, { type, ...(given.isObject && attributeOf(given)) });
    const [column, target] = [holder.columnOf(name), model.columnOf(referenced)];
    if (column === undefined || target === undefined) return given.unread();
    const isEnforced = ["constraints", "foreignKeyConstraints"].every((key) => pair.option(key).flag !== false);
    if (isEnforced && !holder.attributes.get(name)?.references)
      holder.table.keys.push(addForeignKey([column], model.table.name, [target]));
    return [column, target];
  }

  private byKey(pair: Pair): Link | undefined {
    const { kind, source, target, option } = pair;
    const holdsKey = kind === "belongsTo";
    const [holder, model] = holdsKey ? [source, target] : [target, source];
    const owners = {
      belongsTo: aliasOf(pair),
      hasOne: singularize(option("as").knownText ?? source.modelName),
      hasMany: source.singular,
    };
    const owner = owners[kind as keyof typeof owners];
    const key = this.keyOf(holder, option("foreignKey"), model, owner, option(holdsKey ? "targetKey" : "sourceKey"));
    const ends = this.addKey(holder, key, pair);
    const [own, other] = (holdsKey ? ends : ends?.toReversed()) ?? [];
    return own && other ? { holdsKey, columns: [own], references: [other] } : undefined;
  }

  private junctionOf({ option, source }: Pair): Mapping | undefined {
    const through = option("through");
    const model = (through.isObject ? through.get("model") : through).returned;
    const name = model.knownText;
    if (name === undefined) return this.registry.find(model);
    const known = this.registry.mappings.find(({ modelName, table }) => modelName === name || table.spelling === name);
    if (known) return known;
    const own = new Given(constant(name, source.definition.source.value), model.evaluator) as Definition["source"];
    const inherited = (key: string): Given => {
      const absent = own.with(undefined);
      if (key === "timestamps") return option(key).or(source.definition.fallback?.(key) ?? absent);
      return JUNCTION_OPTIONS.includes(key) ? source.definition.option(key).or(option(key)) : absent;
    };
    const nothing = { connection: undefined, attributes: new Map(), mayHaveMore: false };
    const junction = new Mapping({ ...nothing, name, modelName: name, source: own, option: inherited }, name);
    junction.table.doubts.push(source.definition.source.doubt);
    this.registry.mappings.push(junction);
    return junction;
  }

  private throughJunction(pair: Pair): Link | undefined {
    const { source, target, option } = pair;
    const junction = this.junctionOf(pair);
    if (!junction) return undefined;
    // Each of the two sides names the key that leads to itself.
    const back = this.pairs.find(
      (other) =>
        other !== pair &&
        other.kind === pair.kind &&
        other.source === target &&
        other.target === source &&
        this.junctionOf(other) === junction,
    );
    const either = (key: string, backKey: string): Given => option(key).or(back?.option(backKey) ?? option(key));
    const farOwner = source === target ? singularize(aliasOf(pair)) : target.singular;
    const near = this.keyOf(junction, either("foreignKey", "otherKey"), source, source.singular, option("sourceKey"));
    const far = this.keyOf(
      junction,
      either("otherKey", "foreignKey"),
      target,
      farOwner,
      either("targetKey", "sourceKey"),
    );

    const losesId = !!junction.attributes.get("id")?.isImplicit && junction.attributes.delete("id");
    const [from, to] = [this.addKey(junction, near, pair), this.addKey(junction, far, pair)];
    if (!from || !to) return undefined;
    const names = [near.name, far.name].filter((name) => name !== undefined);
    if (losesId) for (const name of names) junction.addAttribute(name, { isPrimary: true });
    const isUnique = !option("through").isObject || option("through").get("unique").flag !== false;
    const isKey = names.every((name) => junction.primaryKey.includes(name));
    if (isUnique && !isKey) junction.table.keys.push(addIndex("unique", [from[0], to[0]].sort()));
    const through = { table: junction.table.name, from: [from[0]], to: [to[0]] };
    return { holdsKey: false, columns: [from[1]], references: [to[1]], through };
  }
}
