import { FORGET, UNKNOWN_CONDITION, type TableChange } from "../../../syntax/ddl/changes.ts";
import type { Evaluator } from "../../../typescript/values/evaluator.ts";
import { dataOf, linkOf, propertiesOf, type Link } from "../../../typescript/values/shapes.ts";
import { methodOf, type Value } from "../../../typescript/values/value.ts";
import { addForeignKey, addIndex, columnOf, nameAndSpelling, tableNamed } from "../../definitions/table-changes.ts";

/** The methods that add a column, and its type where that is not the method's name. */
const TYPES = new Map<string, string>([
  ...`integer tinyint smallint mediumint bigint text float double decimal boolean date datetime time timestamp binary
    json jsonb uuid geometry geography point enum bit real`
    .split(/\s+/)
    .map((name) => [name, name] as const),
  ["string", "varchar"],
  ["varchar", "varchar"],
  ["bigInteger", "bigint"],
  ["biginteger", "bigint"],
  ["bool", "boolean"],
  ["dateTime", "datetime"],
  ["enu", "enum"],
  ["increments", "integer"],
  ["bigIncrements", "bigint"],
  ["specificType", ""],
]);
const HARMLESS = /^(comment|engine|charset|collate|check|dropChecks|queryContext)$/;
const DROPS = new Map([
  ["dropUnique", "unique"],
  ["dropUniqueIfExists", "unique"],
  ["dropIndex", "index"],
  ["dropForeign", "foreign"],
  ["dropForeignIfExists", "foreign"],
]);

/** PostgreSQL cuts a longer name. */
const MAX_NAME = 63;

/** A name in a step is not known. */
class Unnamed extends Error {}

/** Reads what a callback does with Knex's table builder. */
export class TableBuilder {
  private readonly table: string;
  private readonly builder: Value;
  private readonly evaluator: Evaluator;

  constructor(table: string, builder: Value, evaluator: Evaluator) {
    this.table = table.toLowerCase().replace(/[.-]/g, "_");
    this.builder = builder;
    this.evaluator = evaluator;
  }

  changes(): TableChange[] {
    const { trace } = this.evaluator;
    const all = trace.callsOn(this.builder).flatMap(({ call }): TableChange[] => {
      try {
        return this.step(linkOf(call));
      } catch (error) {
        if (error instanceof Unnamed) return [FORGET];
        throw error;
      }
    });
    if (trace.calls.some(({ args }) => args.some(({ value }) => value === this.builder))) all.push(FORGET);
    // Knex makes columns before keys, whatever order they are written in.
    const isKey = ({ action }: TableChange): number => Number(action === "add-constraint");
    return all.sort((a, b) => isKey(a) - isKey(b));
  }

  private name(value: Value | undefined): string {
    const text = this.evaluator.textOf(value);
    if (text === undefined) throw new Unnamed();
    return text;
  }

  private names(values: readonly (Value | undefined)[]): string[] {
    return values.flatMap((value) => {
      const isList = value && this.evaluator.reduce(value).kind === "array";
      return isList ? this.evaluator.entriesOf(value).map((entry) => this.name(entry.value)) : this.name(value);
    });
  }

  /** The calls that are chained to one, by their methods. */
  private modifiersOf({ call }: Link): Map<string, Link> {
    const links = [linkOf(call)];
    for (const link of links) links.push(...this.evaluator.trace.callsOn(link.call).map((each) => linkOf(each.call)));
    return new Map(links.slice(1).map((link) => [link.method, link]));
  }

  /** A key's name is given as text or among options, or else made by Knex. */
  private keyName(kind: string, columns: readonly string[], given: Value | undefined): string {
    const data = dataOf(given, this.evaluator);
    const { indexName, constraintName } = Object(data) as Record<string, unknown>;
    const made = kind === "primary" ? `${this.table}_pkey` : `${this.table}_${columns.join("_")}_${kind}`;
    const name = [data, indexName, constraintName].find((each) => typeof each === "string") ?? made;
    return name.toLowerCase().slice(0, MAX_NAME);
  }

  private index(kind: "primary" | "unique" | "index", columns: readonly string[], args: readonly Value[]): TableChange {
    const isPartial = args.some((options) => propertiesOf(options, this.evaluator).known.has("predicate"));
    return addIndex(
      kind,
      columns,
      this.keyName(kind, columns, args[0]),
      isPartial ? { predicate: [UNKNOWN_CONDITION] } : {},
    );
  }

  private foreignKey(columns: readonly string[], modifiers: Map<string, Link>, name: Value | undefined): TableChange[] {
    const written = modifiers.get("references")?.args;
    const named = (modifiers.get("inTable") ?? modifiers.get("on"))?.args[0];
    if (!written) return [];
    const references = this.names(written);
    const table = named ? this.name(named) : references[0]?.split(".").slice(0, -1).join(".");
    const keyName = this.keyName("foreign", columns, modifiers.get("withKeyName")?.args[0] ?? name);
    const referenced = references.map((each) => each.split(".").at(-1) ?? "");
    return table ? [addForeignKey(columns, tableNamed(table), referenced, keyName)] : [];
  }

  private column(link: Link, type: string): TableChange[] {
    const { method, args } = link;
    const modifiers = this.modifiersOf(link);
    const isSerial = /increments$/i.test(method);
    const name = isSerial && !args[0] ? "id" : this.name(args[0]);
    const fallback = modifiers.get("defaultTo")?.call;
    const column = columnOf({
      name,
      type: type || this.evaluator.textOf(args[1]),
      hasDefault: isSerial || !!fallback,
      isNotNull: isSerial || modifiers.has("notNullable"),
      defaultCode: fallback?.args.map(({ node }) => fallback.module.program.sourceOf(node)).join(),
    });
    const { primaryKey } = Object(dataOf(args[1], this.evaluator)) as Record<string, unknown>;
    const hasOtherKey = this.evaluator.trace.callsOn(this.builder).some(({ call }) => methodOf(call) === "primary");
    const isKeyByItself = (primaryKey ?? isSerial) && !hasOtherKey && !modifiers.has("alter");
    const keys = (["primary", "unique", "index"] as const).flatMap((kind) => {
      const given = modifiers.get(kind)?.args ?? (kind === "primary" && isKeyByItself ? [] : undefined);
      return given ? this.index(kind, [name], given) : [];
    });
    const definition: TableChange = modifiers.has("alter")
      ? { action: "alter-column", name: column.name, to: column }
      : { action: "add-column", column };
    return [definition, ...keys, ...this.foreignKey([name], modifiers, undefined)];
  }

  private timestamps({ method, args }: Link): TableChange[] {
    const [first, second, third] = args.map((value) => dataOf(value, this.evaluator));
    const options = Object(first) as Record<string, unknown>;
    const isDrop = method === "dropTimestamps";
    const isCamel = options.useCamelCase ?? (isDrop ? first : third);
    const isFilled = !!(options.defaultToNow ?? second);
    return (isCamel ? ["createdAt", "updatedAt"] : ["created_at", "updated_at"]).map((name) => {
      const column = columnOf({ name, type: "timestamp", hasDefault: isFilled, isNotNull: isFilled });
      return isDrop ? { action: "drop-column", name: column.name } : { action: "add-column", column };
    });
  }

  private step(link: Link): TableChange[] {
    const { method, args } = link;
    const [first, second] = args;
    const type = TYPES.get(method);
    if (type !== undefined) return this.column(link, type);
    const dropped = DROPS.get(method);
    if (dropped) {
      const name = this.keyName(dropped, second ? [] : this.names([first]), second);
      return [{ action: "drop-constraint", name, only: dropped === "foreign" ? "foreign" : "index" }];
    }
    switch (method) {
      case "primary":
      case "unique":
      case "index":
        return [this.index(method, this.names([first]), args.slice(1))];
      case "foreign":
        return this.foreignKey(this.names([first]), this.modifiersOf(link), second);
      case "timestamps":
      case "dropTimestamps":
        return this.timestamps(link);
      case "dropColumn":
      case "dropColumns":
        return this.names(args).map((name) => ({ action: "drop-column", name: name.toLowerCase() }));
      case "dropPrimary":
      case "dropPrimaryIfExists":
        return [{ action: "drop-constraint", name: "primary" }];
      case "renameColumn":
        return [
          { action: "alter-column", name: this.name(first).toLowerCase(), to: nameAndSpelling(this.name(second)) },
        ];
      case "setNullable":
      case "dropNullable":
        return [
          {
            action: "alter-column",
            name: this.name(first).toLowerCase(),
            to: { isNotNull: method === "dropNullable" },
          },
        ];
      case "inherits":
        return [{ action: "copy", from: tableNamed(this.name(first)), keys: false, isChild: true }];
      default:
        return HARMLESS.test(method) ? [] : [FORGET];
    }
  }
}
