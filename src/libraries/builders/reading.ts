import type { Node } from "oxc-parser";
import type { Catalog } from "../../catalog/catalog.ts";
import type { Model } from "../../catalog/model.ts";
import type { Span } from "../../syntax/ast.ts";
import type { Dialect } from "../../syntax/dialect.ts";
import { isInside } from "../../syntax/span.ts";
import { SqlText, type Mode, type Writing } from "../../typescript/sql-text.ts";
import type { Evaluator } from "../../typescript/values/evaluator.ts";
import { armsOf, type Entry, type Value } from "../../typescript/values/value.ts";
import type { World } from "../../typescript/values/world.ts";
import { quoted } from "../definitions/fragments.ts";
import type { Lost } from "./lost-conditions.ts";
import type { Assignment } from "./query.ts";
import type { Scene } from "./reader.ts";
import { listOf, made, sql, type Sql } from "./sql.ts";

/** A value, and the expression that gives it. A spread stands for any number of values that are not known. */
export interface Argument {
  readonly value: Value;
  readonly node: Node;
  readonly isSpread?: boolean | undefined;
}

/** A property. Its node is the whole of `key: value`. */
export interface Field extends Argument {
  /** Undefined for a spread, and for a key that is `computed` or not known. */
  readonly key?: string | undefined;
  readonly computed?: Value | undefined;
}

/** A query that is recognised and cannot be read. The message says why. */
export class UnreadableQuery extends Error {}

/** What a reader writes for one file. */
export interface Desk extends Scene, Writing {
  /** The function that the query is in, and the place for all that is written outside it. */
  readonly home: Span;
  readonly anchor: Span;
  /** Where it is run, or leaves that function. */
  readonly use: Node;
  /** The calls and strings that were read. */
  readonly used: Set<Node>;
  /** From the names of columns, and of tables with a dot after them, to what the code calls them. */
  readonly names: Map<string, string>;
}

const MAX_LISTED = 20;

function lastOfEach(entries: readonly Entry[]): Entry[] {
  return entries.filter(
    ({ key }, index) => key === undefined || !entries.slice(index + 1).some((later) => later.key === key),
  );
}

/** The means to turn values into SQL, in one world. Each condition that is asked about opens further worlds. */
export class Reading implements Scene {
  readonly world: World;
  readonly evaluator: Evaluator;
  readonly catalog: Catalog;
  readonly models: readonly Model[];
  readonly dialect: Dialect | undefined;
  readonly majors: Scene["majors"];
  readonly desk: Desk;
  readonly lost: Lost[] = [];
  /** The values that were read as conditions. */
  readonly filters = new Set<Value>();

  constructor(world: World, desk: Desk) {
    this.world = world;
    this.desk = desk;
    this.evaluator = desk.evaluator;
    this.catalog = desk.catalog;
    this.models = desk.models;
    this.dialect = desk.dialect;
    this.majors = desk.majors;
  }

  /** A finding stays in the function that it is about, since a helper may serve many. */
  at(place: Node | Span): Span {
    if (!("type" in place)) return place;
    const { file, home, anchor } = this.desk;
    return file.program.has(place) && isInside(place, home) ? place : anchor;
  }

  /** SQL that the reader itself writes. */
  text(text: string, place: Node | Span): Sql {
    return made(text, this.at(place));
  }

  /** A dotted name, quoted. `*` stays as it is. */
  name(parts: readonly (string | undefined)[], place: Node | Span): Sql {
    const given = parts.filter((part) => part !== undefined);
    return this.text(given.map((part) => (part === "*" ? part : quoted(part))).join("."), place);
  }

  /** A hole that may be any condition, column, table or clause, as its place calls for. */
  anything({ value, node }: Argument): Sql {
    const { start, end } = this.at(node);
    return [{ kind: "hole", hole: { ...this.desk.holes.of(value), mayBeColumn: true }, start, end }];
  }

  /** A value that the library binds. It asks about no condition. */
  bound({ value, node }: Argument): Sql {
    const known = this.evaluator.reduce(value);
    const text = known.kind === "constant" ? known.value : this.evaluator.textOf(known);
    if (typeof text === "string" && !/[\\\uFFFC]/.test(text)) return this.text(`'${text.replaceAll("'", "''")}'`, node);
    const isNull = text === null && !this.mayBeGuarded(known, node);
    if (isNull || typeof text === "number" || typeof text === "boolean") return this.text(String(text), node);
    const { start, end } = this.at(node);
    return [{ kind: "hole", hole: { ...this.desk.holes.of(value), mayBeColumn: false }, start, end }];
  }

  /** A value that is handed on, past a condition that was guessed at, such as `isNil(value)`, may never get here. */
  private mayBeGuarded({ node: written }: Value, argument: Node): boolean {
    return !isInside(written, argument) && this.world.answers.asked.size > 0;
  }

  /** What follows IN. */
  boundList(list: Argument): Sql {
    const entries = this.isList(list) ? this.evaluator.entriesOf(list.value) : [];
    const isFixed = entries.every(({ isSpread, when }) => !isSpread && when.length === 0);
    if (!isFixed || entries.length === 0 || entries.length > MAX_LISTED) return this.bound(list);
    return sql`(${listOf(entries.map((entry) => this.bound(entry)))})`;
  }

  /** A raw fragment. `own` gives the SQL of the library's own values in it, such as its columns. */
  raw({ value, node }: Argument, mode: Mode, own?: (value: Argument) => Sql | undefined): Sql {
    const text = new SqlText(this.world, {
      ...this.desk,
      own: own && ((each) => own({ value: each, node: each.node })),
    });
    text.write(value, mode, this.at(node));
    for (const each of text.inlined) this.desk.used.add(each);
    return text.pieces;
  }

  /** Tables that the library joins by itself, by their declared keys. They raise nothing of their own. */
  unjudged(tables: Sql): Sql {
    return tables.map((piece) => ({ ...piece, isUnjudged: true }));
  }

  settle({ value }: Argument): Value {
    return this.world.settle(value);
  }

  /** Whether it is absent: undefined, or the `false` of `a && b`. It asks only where that is one of its arms. */
  isMissing(argument: Argument | undefined): boolean {
    const isAbsent = (value: Value): boolean =>
      value.kind === "constant" &&
      (value.value === undefined || (value.value === false && value.node.type !== "Literal"));
    if (!argument) return true;
    const arms = armsOf(this.evaluator.reduce(argument.value));
    return arms.some(({ value }) => isAbsent(this.evaluator.reduce(value))) && isAbsent(this.settle(argument));
  }

  stringOf(argument: Argument | undefined): string | undefined {
    const value = argument && this.settle(argument);
    if (value?.kind !== "concatenation") return value?.kind === "constant" ? this.evaluator.textOf(value) : undefined;
    const parts = value.parts.map((part) => this.stringOf({ value: part.value, node: value.node }));
    return parts.includes(undefined) ? undefined : parts.join("");
  }

  /** An array's members, or an object's properties. What is neither gives one spread. */
  fieldsOf(argument: Argument | undefined): Field[] {
    return argument ? lastOfEach(this.world.entriesOf(argument.value)) : [];
  }

  /** The same, with all that it may hold, and so without asking. For rows and lists that no rule judges by what they lack. */
  everyFieldOf(argument: Argument | undefined): Field[] {
    return argument ? lastOfEach(this.evaluator.entriesOf(argument.value, this.world.site.step)) : [];
  }

  isList({ value }: Argument): boolean {
    return this.evaluator.reduce(value).kind === "array";
  }

  /** All that a list may hold. Anything else is a list of one. */
  everyItemOf(given: Argument): Field[] {
    return this.isList(given) ? this.everyFieldOf(given) : [given];
  }

  /** A column, and the value that the library binds for it. */
  assignment(column: string, given: Argument): Assignment {
    return { column: this.name([column], given.node), value: this.bound(given) };
  }

  /** One property of an object of options. It is a spread where something that is not known may set it. */
  option(options: Argument | undefined, key: string): Field | undefined {
    const candidates = options ? this.evaluator.entriesOf(options.value, this.world.site.step) : [];
    for (const entry of candidates.toReversed()) {
      if (entry.key !== undefined && entry.key !== key) continue;
      const holds = this.world.holds(entry.when);
      if (holds === false) continue;
      if (holds === undefined || entry.key === undefined) return { ...entry, isSpread: true };
      return this.isMissing(entry) ? undefined : entry;
    }
    return undefined;
  }

  /** The same, whatever its conditions, for an option that no rule needs to be exact. */
  looseOption(options: Argument | undefined, key: string): Field | undefined {
    return this.everyFieldOf(options).find((field) => field.key === key);
  }

  /** The order that a spread among the options may give. */
  unseenOrder(options: Argument | undefined): Sql[] {
    const spread = this.everyFieldOf(options).find(({ key }) => key === undefined);
    return spread ? [this.anything(spread)] : [];
  }

  /** Has findings call a model's columns what its code does. */
  speakOf({ fields }: Pick<Model, "fields">): void {
    for (const { name, column } of fields)
      if (name !== column && !this.desk.names.has(column.toLowerCase()))
        this.desk.names.set(column.toLowerCase(), name);
  }

  cannotRead(reason: string): never {
    throw new UnreadableQuery(reason);
  }
}
