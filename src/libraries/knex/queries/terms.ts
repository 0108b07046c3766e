import type { Node } from "oxc-parser";
import { textsOf } from "../../../typescript/values/shapes.ts";
import { armsOf, methodOf, type Value } from "../../../typescript/values/value.ts";
import { stepOf } from "../../builders/chains.ts";
import type { Argument, Reading } from "../../builders/reading.ts";
import { listOf, sql, type Sql } from "../../builders/sql.ts";
import { isOpaqueTerm } from "../objection/models.ts";
import { withBindings } from "./bindings.ts";
import { sentName, splitAlias } from "./names.ts";
import { isBuilder } from "./starts.ts";

export interface Subquery {
  readonly sql: Sql;
  readonly alias?: Sql | undefined;
}

type Shape = "raw" | "ref" | "query" | "callback" | "object" | "array" | "plain";

const MAX_DEPTH = 16;

/** Objection exports `raw` and `ref` as functions. */
function functionName(callee: Value): string {
  if (callee.kind === "import" && callee.from === "objection") return callee.name;
  return callee.node.type === "Identifier" ? callee.node.name : "";
}

export function aliased(term: Sql, alias: Sql | undefined): Sql {
  return alias ? sql`${term} AS ${alias}` : term;
}

/** Turns the arguments of a builder's methods into names, values and subqueries. */
export class Terms {
  readonly reading: Reading;
  mapsNames = false;
  private readonly readQuery: (query: Argument, terms: Terms) => Subquery | undefined;
  private depth = 0;

  constructor(reading: Reading, readQuery: Terms["readQuery"]) {
    this.reading = reading;
    this.readQuery = readQuery;
  }

  /** It asks about a condition only where the shape depends on it. */
  shapeOf(argument: Argument | undefined): Shape {
    if (!argument || argument.isSpread) return "plain";
    const arms = armsOf(this.reading.evaluator.reduce(argument.value));
    const [first = "plain", other] = new Set(arms.map(({ value }) => this.shapeOfArm(value)));
    return other ? this.shapeOfArm(this.reading.settle(argument)) : first;
  }

  private shapeOfArm(written: Value): Shape {
    const value = this.reading.evaluator.reduce(written);
    if (value.kind === "function") return "callback";
    if (value.kind === "object" || value.kind === "array") return value.kind;
    if (value.kind === "choice") return this.shapeOfArm(value.yes);
    if (value.kind !== "call") return "plain";
    const { callee } = value;
    const method = methodOf(value) || functionName(callee);
    if (method === "raw" || method === "ref") return method;
    const isDressed = callee.kind === "member" && /^(as|withSchema|wrap)$/.test(method);
    if (isDressed) return this.shapeOfArm(callee.object);
    return isBuilder(value, this.reading) ? "query" : "plain";
  }

  /** It asks about no condition unless each way gives a string. */
  textOf(argument: Argument | undefined): string | undefined {
    const { reading } = this;
    if (!argument || argument.isSpread) return undefined;
    const value = reading.evaluator.reduce(argument.value);
    const parts = value.kind === "concatenation" ? value.parts.map((part) => part.value) : [value];
    return parts.every((part) => textsOf(part, reading.evaluator)) ? reading.stringOf(argument) : undefined;
  }

  /** A dotted name, with any alias. */
  named(text: string, node: Node): Sql {
    const { name, alias } = splitAlias(text);
    const parts = name.split(".").map((part) => sentName(part.trim(), this.mapsNames, this.reading));
    return aliased(this.reading.name(parts, node), alias ? this.named(alias, node) : undefined);
  }

  /** What stands where a string is a name. Undefined if it is not known. */
  knownName(argument: Argument): Sql | undefined {
    const built = this.built(argument);
    if (built) return built;
    const value = this.reading.evaluator.reduce(argument.value);
    if (value.kind === "constant" && typeof value.value === "number") return this.reading.bound(argument);
    const text = this.textOf(argument);
    // To Objection a colon starts a path into JSON, or into a relation.
    return text && !text.includes(":") ? this.named(text, argument.node) : undefined;
  }

  name(argument: Argument): Sql {
    return this.knownName(argument) ?? this.reading.anything(argument);
  }

  /** What stands where a string is bound. */
  value(argument: Argument): Sql {
    return this.built(argument) ?? this.reading.bound(argument);
  }

  /** Columns or tables: names, arrays of them, and objects from aliases to names. */
  names(args: readonly Argument[]): Sql[] {
    return args.flatMap((argument) => {
      const shape = this.shapeOf(argument);
      if (shape === "array") return this.names(this.reading.fieldsOf(argument));
      if (shape !== "object") return this.reading.isMissing(argument) ? [] : [this.name(argument)];
      return this.reading
        .fieldsOf(argument)
        .map((field) =>
          field.key === undefined
            ? this.reading.anything(field)
            : aliased(this.unaliased(field), this.reading.name([field.key], field.node)),
        );
    });
  }

  private unaliased(argument: Argument): Sql {
    const isQuery = /^(query|callback)$/.test(this.shapeOf(argument));
    return isQuery ? sql`(${this.query(argument)})` : this.name(argument);
  }

  /** What follows IN. */
  list(argument: Argument): Sql {
    const shape = this.shapeOf(argument);
    if (shape === "plain") return this.reading.bound(argument);
    if (shape !== "array") return sql`(${this.query(argument)})`;
    const members = this.reading.everyFieldOf(argument);
    const isPlain = members.every((each) => this.shapeOf(each) === "plain");
    if (isPlain) return this.reading.boundList(argument);
    const member = (each: Argument): Sql => (this.shapeOf(each) === "array" ? this.list(each) : this.value(each));
    return sql`(${listOf(members.map(member))})`;
  }

  /** A whole query, with no brackets. */
  query(argument: Argument): Sql {
    if (this.shapeOf(argument) === "raw") return this.fragment(argument);
    return this.subquery(argument)?.sql ?? this.reading.anything(argument);
  }

  /** The arguments of `raw`, `whereRaw` and their like. */
  raw([text, ...bindings]: readonly Argument[]): Sql {
    if (!text) return [];
    if (this.shapeOf(text) === "raw") return this.fragment(text);
    const own = (each: Argument): Sql | undefined =>
      each.value.kind !== "function" && /^(raw|ref)$/.test(this.shapeOfArm(each.value))
        ? this.fragment(each)
        : undefined;
    const written = this.reading.raw(text, "raw", own);
    return withBindings(written, bindings, this);
  }

  private built(argument: Argument): Sql | undefined {
    if (isOpaqueTerm(argument.value, this.reading.evaluator)) return this.reading.anything(argument);
    const shape = this.shapeOf(argument);
    if (shape === "raw" || shape === "ref") return this.fragment(argument);
    if (shape !== "query" && shape !== "callback") return undefined;
    const subquery = this.subquery(argument);
    return subquery ? aliased(sql`(${subquery.sql})`, subquery.alias) : this.reading.anything(argument);
  }

  private subquery(argument: Argument): Subquery | undefined {
    if (!/^(query|callback)$/.test(this.shapeOf(argument))) return undefined;
    return this.nested(() => this.readQuery(argument, this));
  }

  /** A function may hand itself to the builder that it is given. */
  nested<T>(read: () => T): T {
    if (this.depth++ > MAX_DEPTH) this.reading.cannotRead("it is nested too deeply");
    const result = read();
    this.depth--;
    return result;
  }

  /** What `raw` or `ref` gives. */
  private fragment(argument: Argument): Sql {
    const { reading } = this;
    const call = reading.settle(argument);
    if (call.kind !== "call") return reading.anything(argument);
    const { method, args, node } = stepOf(call, reading);
    const [first, second] = args;
    if (!first) return reading.anything(argument);
    if (call.callee.kind !== "member" || method === "raw" || method === "ref")
      return this.shapeOfArm(call) === "raw" ? this.raw(args) : this.name(first);
    const inner = this.fragment({ value: call.callee.object, node });
    if (method === "as") return aliased(inner, this.name(first));
    if (method === "withSchema") return sql`${this.name(first)}.${inner}`;
    return sql`${this.raw([first])}${inner}${second && this.raw([second])}`;
  }
}
