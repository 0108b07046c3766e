import type { TableChange } from "../../syntax/ddl/changes.ts";
import { readElement } from "../../syntax/ddl/elements.ts";
import { quoted, tokensOf } from "../definitions/fragments.ts";
import type { Given } from "../definitions/given.ts";
import type { NamedTable } from "../definitions/method-steps.ts";
import { addIndex, nameAndSpelling } from "../definitions/table-changes.ts";

/** A type of any other name may be a shorthand of an earlier migration's, which can stand for keys too. */
const PLAIN_TYPES = [
  /^((small|big)?(int|serial)\d?|integer|numeric|decimal|real|float\d?|double|money)\b/i,
  /^(text|citext|string|(var)?char|character|bytea|(var)?bit|uuid|bool(ean)?|jsonb?|xml|inet|cidr|tsvector)\b/i,
  /^(date|datetime|time(stamp)?(tz)?|interval)\b/i,
];
const OWN_SHORTHAND = { name: "id", type: "serial PRIMARY KEY" };

/** A table is given by its name, or by an object that also has its schema. */
export function tableOf(given: Given): NamedTable | undefined {
  const name = given.knownText ?? given.get("name").text;
  return name === undefined ? undefined : { name, schema: given.get("schema").knownText };
}

/** The library puts texts into its SQL as they are, so its definitions are read as SQL too. */
function read(sql: string, given: Given, isColumn = false): TableChange[] {
  const tokens = tokensOf(sql);
  return tokens?.length ? readElement(tokens, "postgresql", isColumn) : (given.unread() ?? []);
}

function referenceOf(target: Given): string | undefined {
  const text = target.knownText;
  if (text?.startsWith('"') || text?.endsWith(")")) return `REFERENCES ${text}`;
  const table = tableOf(target);
  return table && `REFERENCES ${[table.schema ?? [], table.name].flat().map(quoted).join(".")}`;
}

function constraintNamed(name: string | undefined): string {
  return name ? `CONSTRAINT ${quoted(name)}` : "";
}

/** A column's options, with those of the shorthand that its type names. */
class Column {
  readonly name: string;
  private readonly own: Given;
  private readonly shorthand: Given;

  constructor(name: string, own: Given, shorthands: Given) {
    this.name = name;
    this.own = own;
    this.shorthand = shorthands.get(own.knownText ?? own.get("type").knownText ?? "");
  }

  option(key: string): Given {
    return this.own.get(key).or(this.shorthand.get(key));
  }

  private get type(): string {
    const holder = this.shorthand.or(this.own);
    const type = (holder.isObject ? holder.get("type") : holder).knownText ?? "unknown";
    return type === OWN_SHORTHAND.name ? OWN_SHORTHAND.type : type;
  }

  private get sql(): string {
    const has = (key: string): boolean => !!this.option(key).value;
    const reference = has("references") && referenceOf(this.option("references"));
    const parts = [
      quoted(this.name),
      this.type,
      (has("default") || has("expressionGenerated")) && "DEFAULT 0",
      has("sequenceGenerated") && "GENERATED ALWAYS AS IDENTITY",
      this.option("unique").flag && "UNIQUE",
      this.option("notNull").flag && "NOT NULL",
      has("check") && `CHECK (${this.option("check").knownText ?? "true"})`,
      reference && `${constraintNamed(this.option("referencesConstraintName").knownText)} ${reference}`,
    ];
    return parts.filter(Boolean).join(" ");
  }

  get changes(): TableChange[] {
    const isPlain = PLAIN_TYPES.some((types) => types.test(this.type));
    if (!isPlain && !this.own.isObject) this.own.unread();
    return read(this.sql, this.own, true).map((change) => {
      if (change.action !== "add-column") return change;
      const { isNotNull, ...column } = { ...change.column, ...nameAndSpelling(this.name) };
      const isUuid = column.isUuid || /uuid/i.test(this.option("default").code);
      return { ...change, column: { ...column, isUuid, ...((isPlain || isNotNull) && { isNotNull: !!isNotNull }) } };
    });
  }
}

export function addColumns(definitions: Given, shorthands: Given): TableChange[] {
  const columns = [...definitions.properties].map(([name, given]) => new Column(name, given, shorthands));
  const primary = columns.filter((column) => column.option("primaryKey").flag).map(({ name }) => name);
  return [...columns.flatMap(({ changes }) => changes), ...(primary.length > 0 ? [addIndex("primary", primary)] : [])];
}

/** `given` is SQL, or an object of constraints by kind. One with no `name` gets the library's default. */
export function addConstraints(table: string, given: Given, name?: string): TableChange[] {
  if (!given.value) return [];
  if (!given.isObject) return given.text ? read(`${constraintNamed(name)} ${given.text}`, given) : [];
  const unique = given.get("unique");
  const uniqueSets = unique.items.some(({ isList }) => isList) ? unique.items : [unique];
  const uniqueKeys = uniqueSets.flatMap(({ texts }) =>
    texts?.length ? addIndex("unique", texts, name ?? [table, "uniq", ...texts].join("_")) : [],
  );
  const primary = given.get("primaryKey").texts;
  const foreignKeys = given.get("foreignKeys").items.flatMap((key) => {
    const [columns, reference] = [key.get("columns").texts, referenceOf(key.get("references"))];
    if (!columns || !reference) return [];
    const own = key.get("referencesConstraintName").knownText ?? name ?? [table, "fk", ...columns].join("_");
    return read(`${constraintNamed(own)} FOREIGN KEY (${columns.map(quoted).join()}) ${reference}`, key);
  });
  const checks = given
    .get("check")
    .items.flatMap(({ knownText }) =>
      knownText ? read(`${constraintNamed(name ?? `${table}_chck`)} CHECK (${knownText})`, given) : [],
    );
  return [...uniqueKeys, ...(primary?.length ? [addIndex("primary", primary, name)] : []), ...foreignKeys, ...checks];
}
