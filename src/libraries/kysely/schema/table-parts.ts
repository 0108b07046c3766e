import {
  FORGET,
  type ColumnDefinition,
  type Index,
  type TableChange,
  type TableName,
} from "../../../syntax/ddl/changes.ts";
import { readColumn, readElement } from "../../../syntax/ddl/elements.ts";
import { isMysql, type Dialect } from "../../../syntax/dialect.ts";
import { HOLE } from "../../../syntax/lexer/token.ts";
import type { Evaluator } from "../../../typescript/values/evaluator.ts";
import type { Link } from "../../../typescript/values/shapes.ts";
import type { Value } from "../../../typescript/values/value.ts";
import { fragmentOf, keyPartsOf, predicateOf, quoted, tokensOf } from "../../definitions/fragments.ts";
import { addForeignKey, addIndex, nameAndSpelling, tableNamed } from "../../definitions/table-changes.ts";
import { builderChain, callbackLinks } from "./schema-chain.ts";

/** The SQL of the methods of a column that say something of its keys, default or nulls. */
const MODIFIERS = new Map([
  ["notNull", "not null"],
  ["primaryKey", "primary key"],
  ["unique", "unique"],
  ["autoIncrement", "auto_increment"],
  ["identity", "identity"],
  ["generatedAlwaysAs", "generated"],
  ["generatedAlwaysAsIdentity", "identity"],
  ["generatedByDefaultAsIdentity", "identity"],
]);
const OTHER_MODIFIERS = /^(references|onDelete|onUpdate|unsigned|check|stored|nullsNotDistinct|ifNotExists)$/;
const ALTERATIONS = new Map<string, Partial<ColumnDefinition>>([
  ["setDefault", { hasDefault: true }],
  ["dropDefault", { hasDefault: false }],
  ["setNotNull", { isNotNull: true }],
  ["dropNotNull", { isNotNull: false }],
]);

/** Reads the columns, keys and indexes of one statement. Each method gives undefined for what it cannot read. */
export class TableParts {
  private readonly evaluator: Evaluator;
  private readonly dialect: Dialect | undefined;
  /** That of `withSchema`, which also qualifies the tables that are referred to. */
  private readonly schema: string | undefined;

  constructor(evaluator: Evaluator, dialect: Dialect | undefined, schema: string | undefined) {
    this.evaluator = evaluator;
    this.dialect = dialect;
    this.schema = schema;
  }

  name(value: Value | undefined): string | undefined {
    return this.evaluator.textOf(value)?.toLowerCase();
  }

  table(value: Value | undefined): TableName | undefined {
    const name = this.name(value);
    return name ? tableNamed(name, this.schema) : undefined;
  }

  names(list: Value | undefined): string[] | undefined {
    const names = this.items(list).map((item) => this.evaluator.textOf(item));
    return names.length > 0 && names.every((name) => name !== undefined) ? names : undefined;
  }

  /** What one call of `createTable`'s or `alterTable`'s builder does. */
  changesOf({ method, args }: Link): TableChange[] | undefined {
    const [first, second, third, fourth] = args;
    const name = this.name(first);
    switch (method) {
      case "addColumn":
        return this.column(args);
      case "modifyColumn":
        return this.column(args)?.map(asModified);
      case "alterColumn":
        return name ? this.alteration(name, second) : undefined;
      case "dropColumn":
        return name ? [{ action: "drop-column", name, shrinksIndexes: isMysql(this.dialect) }] : undefined;
      case "renameColumn": {
        const to = this.evaluator.textOf(second);
        return name && to ? [{ action: "alter-column", name, to: nameAndSpelling(to) }] : undefined;
      }
      case "addPrimaryKeyConstraint":
      case "addUniqueConstraint": {
        const key = keyPartsOf(this.items(second).map((part) => this.keyPart(part)));
        return key && [addIndex(method === "addUniqueConstraint" ? "unique" : "primary", key.columns, name, key)];
      }
      case "addForeignKeyConstraint": {
        const [columns, table, references] = [this.names(second), this.table(third), this.names(fourth)];
        return columns && table && references && [addForeignKey(columns, table, references, name)];
      }
      case "dropConstraint":
      case "dropIndex":
        return name
          ? [{ action: "drop-constraint", name, ...(method === "dropIndex" && { only: "index" }) }]
          : undefined;
      case "renameConstraint": {
        const to = this.name(second);
        return name && to ? [{ action: "rename-constraint", name, to }] : undefined;
      }
      case "renameTo": {
        const to = this.table(first);
        return to && [{ action: "rename", to }];
      }
      case "setSchema":
        return name ? [{ action: "move", to: name }] : undefined;
      default:
        return undefined;
    }
  }

  /** The index that the calls after `createIndex` or `addIndex` describe. */
  index(kind: Index["kind"], name: Value | undefined, links: readonly Link[]): TableChange[] | undefined {
    const parts = links.flatMap(({ method, args }) => {
      if (method === "columns") return this.items(args[0]);
      return method === "column" || method === "expression" ? args.slice(0, 1) : [];
    });
    const key = keyPartsOf(parts.map((part) => this.keyPart(part)));
    const conditions = links.filter(({ method }) => method === "where");
    const predicate = conditions.flatMap(({ args }) => predicateOf(this.condition(args)));
    return (
      key && [addIndex(kind, key.columns, this.name(name), { ...key, ...(predicate.length > 0 && { predicate }) })]
    );
  }

  /** The names of a query's columns, with undefined for each that is not known. */
  selected(query: Value | undefined): (string | undefined)[] {
    const chain = query && builderChain(query, this.evaluator);
    const selects = chain?.links.filter(({ method }) => /^(select(All)?|clearSelect|\$(if|call))$/.test(method)) ?? [];
    const outputs = selects.flatMap(({ method, args: [given] }) => {
      const list = method === "select" ? (this.evaluator.invocationOf(given)?.result ?? given) : undefined;
      return list && this.evaluator.reduce(list).kind === "array" ? this.items(list) : [list];
    });
    const names = outputs.map((output) => output && this.outputName(output));
    return chain?.isCertain && names.length > 0 ? names : [undefined];
  }

  /** `"t.a"`, `"a as b"`, or an expression's `as("b")`. */
  private outputName(output: Value): string | undefined {
    const last = builderChain(output, this.evaluator).links.at(-1);
    if (last?.method === "as") return this.evaluator.textOf(last.args[0]);
    return this.evaluator
      .textOf(output)
      ?.split(/ as |\./)
      .at(-1)
      ?.trim();
  }

  private items(list: Value | undefined): (Value | undefined)[] {
    const entries = list ? this.evaluator.entriesOf(list) : [];
    return entries.map(({ value, isSpread, when }) => (isSpread || when.length > 0 ? undefined : value));
  }

  /** A string, or what `sql` makes. */
  private sql(value: Value | undefined): string {
    return this.evaluator.textOf(value) ?? fragmentOf(value, this.evaluator);
  }

  /** A column's name may be followed by its order, and in a condition qualified. */
  private keyPart(part: Value | undefined): string {
    const name = this.evaluator.textOf(part)?.replace(/ (asc|desc)$/, "");
    return name === undefined ? this.sql(part) : name.split(".").map(quoted).join(".");
  }

  private condition([left, operator, right]: readonly Value[]): string {
    return operator
      ? `${this.keyPart(left)} ${this.sql(operator)} ${fragmentOf(right, this.evaluator)}`
      : this.sql(left);
  }

  private modifier({ method, args: [value] }: Link): string {
    if (method === "modifyFront" || method === "modifyEnd") return this.sql(value);
    if (method !== "defaultTo") return MODIFIERS.get(method) ?? (OTHER_MODIFIERS.test(method) ? "" : HOLE);
    const sql = fragmentOf(value, this.evaluator);
    return sql === "null" ? "" : `default (${sql})`;
  }

  /** A raw type or modifier can hold any part of a definition, so the whole is read as SQL. */
  private column([written, type, build]: readonly Value[]): TableChange[] | undefined {
    const name = this.evaluator.textOf(written);
    const links = callbackLinks(build, this.evaluator);
    const modifiers = links?.map((link) => this.modifier(link)) ?? [HOLE];
    const tokens = name && tokensOf([quoted(name), this.sql(type), ...modifiers].join("\n"));
    if (!tokens) return undefined;
    const ifAbsent = !!links?.some(({ method }) => method === "ifNotExists");
    const own = readElement(tokens, this.dialect, true).map((change) =>
      change.action === "add-column"
        ? { ...change, column: { ...change.column, ...nameAndSpelling(name) }, ifAbsent }
        : change,
    );
    const target = links?.findLast(({ method }) => method === "references");
    return target ? [...own, this.reference(name, target.args[0])] : own;
  }

  /** `table.column`, or `schema.table.column`. */
  private reference(column: string, target: Value | undefined): TableChange {
    const [, table, referred] = /^(.+)\.([^.]+)$/.exec(this.name(target) ?? "") ?? [];
    return table && referred ? addForeignKey([column], tableNamed(table, this.schema), [referred]) : FORGET;
  }

  private alteration(name: string, callback: Value | undefined): TableChange[] | undefined {
    const [link] = callbackLinks(callback, this.evaluator) ?? [];
    const to = link?.method === "setDataType" ? this.retyped(link.args[0]) : ALTERATIONS.get(link?.method ?? "");
    return to && [{ action: "alter-column", name, to }];
  }

  private retyped(written: Value | undefined): Partial<ColumnDefinition> {
    const { type, isUuid } = readColumn("", tokensOf(this.sql(written)) ?? []);
    return { type, isUuid };
  }
}

function asModified(change: TableChange): TableChange {
  return change.action === "add-column"
    ? { action: "alter-column", name: change.column.name, to: change.column }
    : change;
}
