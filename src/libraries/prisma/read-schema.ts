import { getSchema, type Attribute, type Field, type Model, type View } from "@mrleebo/prisma-ast";
import { unreadFile, type FileChanges, type SchemaFile } from "../../catalog/schema.ts";
import { causeOf } from "../../source/input-error.ts";
import type { Constraint, SchemaChange, TableChange, TableName } from "../../syntax/ddl/changes.ts";

type Argument = Pick<Attribute, "name" | "args">;

const SCALARS = /^(String|Boolean|Int|BigInt|Float|Decimal|DateTime|Json|Bytes)$/;

/** An attribute's argument, by its name, or else its first unnamed one if it may be given so. */
function argumentOf(attribute: Argument | undefined, key: string, mayBeFirst = true): unknown {
  const values = attribute?.args?.map(({ value }) => value as { type?: string; key?: string; value?: unknown }) ?? [];
  return (
    values.find((value) => value.type === "keyValue" && value.key === key)?.value ??
    (mayBeFirst ? values.find(({ type }) => type !== "keyValue") : undefined)
  );
}

function textOf(value: unknown): string | undefined {
  return typeof value === "string" ? value.replace(/^"|"$/g, "") : (value as { name?: string } | undefined)?.name;
}

function listOf(value: unknown): string[] {
  return (value as { args?: unknown[] } | undefined)?.args?.flatMap((each) => textOf(each) ?? []) ?? [];
}

function attributeOf(field: Field, name: string): Attribute | undefined {
  return field.attributes?.find((attribute) => attribute.name === name);
}

function fieldsOf(model: Model | View): Field[] {
  return model.properties.filter((property) => property.type === "field");
}

function blockAttributesOf(model: Model | View): Argument[] {
  return model.properties.filter((property) => property.type === "attribute");
}

function tableOf(model: Model | View): TableName {
  const named = (name: string): string | undefined =>
    textOf(
      argumentOf(
        blockAttributesOf(model).find((each) => each.name === name),
        "name",
      ),
    )?.toLowerCase();
  return { schema: named("schema"), name: named("map") ?? model.name.toLowerCase() };
}

function columnOf(model: Model | View, name: string): string {
  const field = fieldsOf(model).find((each) => each.name === name);
  return textOf(argumentOf(field && attributeOf(field, "map"), "name")) ?? name;
}

function columnsOf(model: Model | View, fields: readonly string[]): string[] {
  return fields.map((name) => columnOf(model, name).toLowerCase());
}

function readField(
  field: Field,
  model: Model | View,
  models: ReadonlyMap<string, Model | View>,
  quote: string,
): TableChange[] {
  const type = textOf(field.fieldType) ?? "";
  const related = SCALARS.test(type) ? undefined : models.get(type);
  const add = (constraint: Constraint): TableChange => ({ action: "add-constraint", constraint });
  const relation = attributeOf(field, "relation");
  if (related || relation) {
    const columns = columnsOf(model, listOf(argumentOf(relation, "fields", false)));
    if (!related || columns.length === 0) return [];
    return [
      add({
        kind: "foreign",
        name: undefined,
        columns,
        table: tableOf(related),
        references: columnsOf(related, listOf(argumentOf(relation, "references", false))),
      }),
    ];
  }
  const written = columnOf(model, field.name);
  const name = written.toLowerCase();
  const columns = [name];
  const spelling = written === name ? {} : { spelling: quote + written + quote };
  const fallback = attributeOf(field, "default");
  const isUuid = !!attributeOf(field, "Uuid") || /uuid|cuid|ulid|nanoid/.test(JSON.stringify(fallback?.args ?? ""));
  return [
    {
      action: "add-column",
      column: { name, type: type.toLowerCase(), hasDefault: !!fallback, isUuid, ...spelling },
    },
    ...(attributeOf(field, "id") ? [add({ kind: "primary", name: undefined, columns })] : []),
    ...(attributeOf(field, "unique") ? [add({ kind: "unique", name: undefined, columns })] : []),
  ];
}

/** The changes that create each model's table. The files of one schema are given together, as they refer to each other. */
function changesIn(text: string): SchemaChange[][] {
  const blocks = getSchema(text).list.filter((block) => block.type === "model" || block.type === "view");
  const models = new Map(blocks.map((model) => [model.name, model]));
  // Only PostgreSQL needs quotes around a name with capitals.
  const quote = /\bprovider\s*=\s*"(postgres|cockroach)/.test(text) ? '"' : "";
  return blocks.map((model) => {
    const keys = blockAttributesOf(model).flatMap((attribute): TableChange[] => {
      const kind = attribute.name === "id" ? "primary" : attribute.name;
      const columns = columnsOf(model, listOf(argumentOf(attribute, "fields")));
      return kind === "primary" || kind === "unique" || kind === "index"
        ? [{ action: "add-constraint", constraint: { kind, name: undefined, columns } }]
        : [];
    });
    const changes: TableChange[] = [
      { action: "create", ifAbsent: false, isView: model.type === "view" },
      ...fieldsOf(model).flatMap((field) => readField(field, model, models, quote)),
      ...keys,
    ];
    return changes.map((change) => ({ ...change, table: tableOf(model) }));
  });
}

export function readPrisma(files: readonly SchemaFile[]): FileChanges[] {
  const path = files[0]?.path ?? "";
  try {
    return [{ path, statements: changesIn(files.map(({ text }) => text.replace(/\r\n?/g, "\n")).join("\n")) }];
  } catch (error) {
    return [unreadFile(path, `not a valid Prisma schema: ${causeOf(error).split("\n")[0]}`)];
  }
}
