import type { Value } from "../../../typescript/values/value.ts";
import type { Given } from "../../definitions/given.ts";

/** Where a property is in its entity. */
export interface Property {
  readonly name: string;
  /** With the names of the embedded objects around it: `address.city`. */
  readonly path: string;
  readonly prefixes: readonly string[];
}

export type Embedding = Omit<Property, "name">;

export interface EntityColumn extends Property {
  readonly options: Given;
  readonly type: string;
  readonly isPrimary: boolean;
  readonly isGenerated: boolean;
  readonly isNullable: boolean;
}

export interface Relation extends Property {
  readonly kind: "one-to-one" | "many-to-one" | "one-to-many" | "many-to-many";
  /** A class, an EntitySchema or a name. */
  readonly target: Given;
  readonly inverse: string | undefined;
  readonly options: Given;
  /** Each is set on the side that owns the relation. */
  readonly joinColumns: Given | undefined;
  readonly joinTable: Given | undefined;
}

export interface EntityIndex {
  readonly name: string | undefined;
  /** Undefined where they are not known. */
  readonly paths: readonly string[] | undefined;
  readonly isUnique: boolean;
  readonly where: Given;
}

/** A foreign key that has no relation. */
interface EntityKey {
  readonly paths: readonly string[] | undefined;
  readonly target: Given;
  readonly references: readonly string[] | undefined;
}

export interface Members {
  readonly columns: EntityColumn[];
  readonly relations: Relation[];
  readonly indexes: EntityIndex[];
  readonly keys: EntityKey[];
}

/** What a decorated class or an EntitySchema says. */
export interface Entity extends Members {
  readonly name: string;
  /** The class, or the call that makes the EntitySchema. Its doubt is the entity's. */
  readonly source: Given & { readonly value: Value };
  readonly tableName: Given;
  readonly schema: string | undefined;
  readonly isView: boolean;
  /** It shares the table of the entity that it extends. */
  readonly isChild: boolean;
  /** The options of single-table inheritance. */
  readonly inheritance: Given | undefined;
  readonly tree: string | undefined;
}

export const TOP: Embedding = { path: "", prefixes: [] };
export const MAX_EMBEDDING = 8;

export function noMembers(): Members {
  return { columns: [], relations: [], indexes: [], keys: [] };
}

export function propertyIn({ path, prefixes }: Embedding, name: string): Property {
  return { name, path: path ? `${path}.${name}` : name, prefixes };
}

export function embeddingOf({ name, path, prefixes }: Property, prefix: Given): Embedding {
  return { path, prefixes: prefix.flag === false ? prefixes : [...prefixes, prefix.text ?? name] };
}

function pathFrom(value: Value | undefined): string | undefined {
  if (value?.kind !== "member" || typeof value.key !== "string") return undefined;
  const outer = pathFrom(value.object);
  if (outer !== undefined) return `${outer}.${value.key}`;
  return value.object.kind === "parameter" ? value.key : undefined;
}

/** A property that is named by `"author"` or by `(post) => post.author`. */
export function propertyPathOf({ returned }: Given): string | undefined {
  return returned.knownText ?? pathFrom(returned.value);
}

/** The properties in a list, in an object's keys, or in either as a callback returns it. */
export function propertyPathsOf({ returned }: Given, around = TOP): string[] | undefined {
  const paths = returned.isObject ? [...returned.properties.keys()] : returned.each(propertyPathOf);
  return paths?.map((path) => propertyIn(around, path).path);
}

/** With `synchronize: false` only a migration knows what the index is on. */
export function indexOf(name: Given, paths: EntityIndex["paths"], options: Given, isUnique = false): EntityIndex {
  return {
    name: name.knownText,
    paths: options.get("synchronize").flag === false ? undefined : paths,
    isUnique: isUnique || !!options.get("unique").flag,
    where: options.get("where"),
  };
}
