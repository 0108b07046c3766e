import type { Association, Model } from "../../../catalog/model.ts";
import type { TableName } from "../../../syntax/ddl/changes.ts";
import type { Datamodel, PrismaField, PrismaIndex, PrismaModel } from "./datamodel.ts";

export function tableOf({ schema, dbName, name }: PrismaModel): TableName {
  return { schema: schema?.toLowerCase(), name: (dbName ?? name).toLowerCase() };
}

export function columnsOf(model: PrismaModel, fields: readonly string[] = []): string[] {
  return fields.map((name) => model.fields.find((field) => field.name === name)?.dbName ?? name);
}

export function fieldsOf(index: PrismaIndex | undefined): string[] {
  return index?.fields.map(({ name }) => name) ?? [];
}

export function indexesOf(model: PrismaModel, { indexes }: Datamodel): PrismaIndex[] {
  return indexes.filter((index) => index.model === model.name);
}

/** The parser does not give an index's `where`, but lists a unique one on its model only if it has none. */
export function isPartial(index: PrismaIndex, model: PrismaModel): boolean {
  const key = fieldsOf(index).join();
  const isWhole =
    model.uniqueFields.some((fields) => fields.join() === key) ||
    model.fields.some(({ name, isUnique }) => isUnique && name === key);
  return index.type === "unique" && !isWhole;
}

function primaryKeyOf(model: PrismaModel, datamodel: Datamodel): string[] {
  return fieldsOf(indexesOf(model, datamodel).find(({ type }) => type === "id"));
}

function associationOf(field: PrismaField, model: PrismaModel, datamodel: Datamodel): Association[] {
  const target = datamodel.models.find(({ name }) => name === field.type);
  const back = target?.fields.find(
    (other) => other !== field && other.type === model.name && other.relationName === field.relationName,
  );
  if (!target || !back) return [];
  const link = (own: readonly string[] | undefined, other: readonly string[] | undefined): Association => ({
    name: field.name,
    target: target.name,
    isMany: field.isList,
    holdsKey: !!field.relationFromFields?.length,
    columns: columnsOf(model, own),
    references: columnsOf(target, other),
  });
  if (field.relationFromFields?.length) return [link(field.relationFromFields, field.relationToFields)];
  if (back.relationFromFields?.length) return [link(back.relationToFields, back.relationFromFields)];
  // Column A is for the model whose name sorts first, and between a model and itself for the field whose name does.
  const isFirst = model === target ? field.name < back.name : model.name < target.name;
  const table = { schema: tableOf(isFirst ? model : target).schema, name: `_${field.relationName}`.toLowerCase() };
  const through = { table, from: [isFirst ? "A" : "B"], to: [isFirst ? "B" : "A"] };
  return [{ ...link(primaryKeyOf(model, datamodel), primaryKeyOf(target, datamodel)), through }];
}

export function modelOf(model: PrismaModel, datamodel: Datamodel): Model {
  const keys = indexesOf(model, datamodel).filter(
    ({ type, fields }) => (type === "id" || type === "unique") && fields.length > 1,
  );
  return {
    library: "Prisma",
    name: model.name,
    table: tableOf(model),
    spelling: model.dbName ?? model.name,
    fields: model.fields.flatMap(({ kind, name, dbName }) =>
      kind === "object" ? [] : { name, column: dbName ?? name },
    ),
    associations: model.fields.flatMap((field) =>
      field.kind === "object" ? associationOf(field, model, datamodel) : [],
    ),
    primaryKey: primaryKeyOf(model, datamodel),
    compoundKeys: Object.fromEntries(keys.map((key) => [key.name ?? fieldsOf(key).join("_"), fieldsOf(key)])),
  };
}
