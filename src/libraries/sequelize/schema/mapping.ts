import { pluralize, singularize, underscore } from "inflection";
import type { Association, Model } from "../../../catalog/model.ts";
import type { Given } from "../../definitions/given.ts";
import type { NamedTable } from "../../definitions/method-steps.ts";
import { addIndex } from "../../definitions/table-changes.ts";
import { TableDraft } from "../../definitions/table-draft.ts";
import { columnNameOf, type Attribute } from "./attribute.ts";
import type { Definition } from "./definition.ts";
import { columnsOf, indexOf, referencedBy, referenceOf } from "./keys.ts";

const ID: Attribute = { type: "integer", isPrimary: true, hasDefault: true, isImplicit: true };

/** Undefined where it is not known. */
export function tableNameOf({ modelName, option }: Definition): string | undefined {
  if (option("tableName").value) return option("tableName").text;
  if (modelName === undefined || option("freezeTableName").flag) return modelName;
  return option("underscored").flag ? underscore(pluralize(modelName)) : pluralize(modelName);
}

/** A scope that cannot be read may have any condition. */
export function hasCondition(scope: Given): boolean {
  const { value, evaluator } = scope;
  return !!value && evaluator.entriesOf(value).some(({ key }) => key === undefined || key === "where");
}

/** A model and its table. Relations add attributes to it, so its columns are only made at the end. */
export class Mapping {
  readonly definition: Definition;
  readonly table: TableDraft;
  readonly attributes: Map<string, Attribute>;
  readonly associations: Association[] = [];
  isScoped: boolean;

  constructor(definition: Definition, tableName: string) {
    const { option, attributes, source } = definition;
    this.definition = definition;
    this.table = new TableDraft(tableName, option("schema").knownText);
    this.table.doubts.push(source.doubt);
    this.isScoped = hasCondition(option("defaultScope"));
    const hasKey = [...attributes.values()].some(({ isPrimary }) => isPrimary);
    // An attribute that could not be read may be the key.
    this.attributes = new Map([...(hasKey || definition.mayHaveMore ? [] : [["id", ID] as const]), ...attributes]);
    this.addManagedAttributes();
  }

  get modelName(): string {
    return this.definition.modelName ?? this.definition.name;
  }

  get singular(): string {
    return this.definition.option("name").get("singular").text ?? singularize(this.modelName);
  }

  get plural(): string {
    return this.definition.option("name").get("plural").text ?? pluralize(this.modelName);
  }

  get primaryKey(): string[] {
    return [...this.attributes].filter(([, { isPrimary }]) => isPrimary).map(([name]) => name);
  }

  columnOf(name: string | undefined): string | undefined {
    const attribute = name === undefined ? undefined : this.attributes.get(name);
    if (name === undefined || !attribute) return undefined;
    return columnNameOf(attribute, this.definition.option("underscored").flag ? underscore(name) : name);
  }

  /** What the model itself says of an attribute comes first. */
  addAttribute(name: string, attribute: Attribute): void {
    this.attributes.set(name, { ...attribute, ...this.attributes.get(name) });
  }

  /** Gives the table its columns and keys. `tableOf` finds the table of a model or a name. */
  finish(tableOf: (model: Given) => NamedTable | undefined): Model {
    const { table, definition } = this;
    const fields = [...this.attributes].flatMap(([name, attribute]) => {
      const column = this.columnOf(name);
      return column === undefined ? [] : { name, column, attribute };
    });
    const uniqueKeys = new Map<string, string[]>();
    for (const { column, attribute } of fields) {
      const { unique = [], references } = attribute;
      table.add({ ...attribute, name: column });
      for (const key of unique)
        if (key === true) table.keys.push(addIndex("unique", [column]));
        else uniqueKeys.set(key, [...(uniqueKeys.get(key) ?? []), column]);
      if (references?.value) table.keys.push(...referenceOf(column, references, tableOf(referencedBy(references))));
    }
    for (const [name, columns] of uniqueKeys) table.keys.push(addIndex("unique", columns, name));
    const primary = this.primaryKey.map((name) => this.columnOf(name));
    if (primary.length > 0 && primary.every((column) => column !== undefined))
      table.keys.unshift(addIndex("primary", primary));
    this.addIndexes();
    return {
      library: "Sequelize",
      name: definition.name,
      ...(this.modelName !== definition.name && { registeredAs: this.modelName }),
      table: table.name,
      spelling: table.spelling,
      fields: fields.map(({ name, column }) => ({ name, column })),
      associations: this.associations,
      primaryKey: this.primaryKey,
      ...(this.isScoped && { isScoped: true }),
    };
  }

  private addIndexes(): void {
    const { table, definition } = this;
    const add = (names: readonly string[] | undefined, options: Given): void => {
      const columns = names?.map((name) => this.columnOf(name) ?? name);
      table.keys.push(...indexOf(table.spelling, columns, options));
    };
    for (const index of definition.option("indexes").items) add(columnsOf(index.get("fields")), index);
    for (const { attributes, options } of definition.indexes ?? []) add(attributes, options);
  }

  private addManagedAttributes(): void {
    const { option } = this.definition;
    const add = (key: string, attribute: Attribute): void => {
      const name = option(key).knownText ?? key;
      const isOn = !option(key).value || option(key).flag;
      if (isOn && !this.attributes.has(name)) this.attributes.set(name, attribute);
    };
    const timestamps = option("timestamps");
    if (!timestamps.value || timestamps.flag) {
      for (const key of ["createdAt", "updatedAt"]) add(key, { type: "timestamp", isNotNull: true });
      if (option("paranoid").flag) add("deletedAt", { type: "timestamp" });
    }
    if (option("version").flag) add("version", { type: "integer", isNotNull: true, hasDefault: true });
  }
}
