import type { Value } from "../../../typescript/values/value.ts";
import type { Given } from "../../definitions/given.ts";
import type { Attribute } from "./attribute.ts";

export const KINDS = ["belongsTo", "hasOne", "hasMany", "belongsToMany"] as const;

export interface DecoratedIndex {
  readonly attributes: string[];
  readonly options: Given;
}

/** What `define`, `init` or a decorated class says of a model. */
export interface Definition {
  /** The name of its class or variable. */
  readonly name: string;
  /** The name that it is registered under, which default names are made from. */
  readonly modelName: string | undefined;
  /** The class, or the call of `define`. Its doubt is the model's. */
  readonly source: Given & { readonly value: Value };
  readonly connection: Given | undefined;
  readonly attributes: ReadonlyMap<string, Attribute>;
  readonly option: (key: string) => Given;
  /** Some of its attributes could not be read. */
  readonly mayHaveMore: boolean;
  /** What its connection says of all its models. `option` falls back on it. */
  readonly fallback?: (key: string) => Given;
  readonly indexes?: readonly DecoratedIndex[];
  /** The attributes that `@ForeignKey` marks, each with its model. */
  readonly foreignKeys?: ReadonlyMap<string, Given>;
}

/** One call or decorator that relates two models. */
export interface Relation {
  readonly kind: (typeof KINDS)[number];
  readonly source: Given;
  readonly target: Given;
  readonly option: (key: string) => Given;
}
