import type { Association, Model } from "../../../catalog/model.ts";
import { unreadFile, type FileChanges, type SchemaFile } from "../../../catalog/schema.ts";
import {
  UNKNOWN_CONDITION,
  type ColumnDefinition,
  type Constraint,
  type SchemaChange,
  type TableName,
} from "../../../syntax/ddl/changes.ts";
import type { Dialect } from "../../../syntax/dialect.ts";
import { lower } from "../../definitions/table-changes.ts";
import { dialectNamed } from "../../schema-tool.ts";
import { parseDatamodel, type Datamodel, type PrismaField, type PrismaIndex, type PrismaModel } from "./datamodel.ts";
import { columnsOf, fieldsOf, indexesOf, isPartial, modelOf, tableOf } from "./models.ts";
import { prepare, STAND_IN, writtenLine, type Prepared } from "./prepare.ts";

const REFUSES_UNDEFINED = /^\s*previewFeatures\s*=\s*\[[^\]]*"strictUndefinedChecks"/m;
const INDEX_KINDS = { id: "primary", unique: "unique", normal: "index", fulltext: "index" } as const;

interface Definition {
  readonly table: TableName;
  readonly isView: boolean;
  /** Their names are in the letter case that the database has them in. */
  readonly columns: readonly ColumnDefinition[];
  readonly constraints: readonly Constraint[];
}

function columnOf(field: PrismaField): ColumnDefinition {
  const maker = typeof field.default === "object" ? JSON.stringify(field.default) : "";
  return {
    name: field.dbName ?? field.name,
    type: field.type.toLowerCase(),
    hasDefault: field.hasDefaultValue,
    isUuid: field.nativeType?.[0] === "Uuid" || /uuid|cuid|ulid|nanoid/.test(maker),
    // Prisma creates the column of a list without NOT NULL.
    isNotNull: field.isRequired && !field.isList,
  };
}

function indexOf(index: PrismaIndex, model: PrismaModel): Constraint {
  return {
    kind: INDEX_KINDS[index.type],
    name: index.dbName?.toLowerCase(),
    columns: lower(columnsOf(model, fieldsOf(index))),
    ...(isPartial(index, model) && { predicate: [UNKNOWN_CONDITION] }),
  };
}

function foreignKey(columns: readonly string[], target: PrismaModel, references: readonly string[]): Constraint {
  return {
    kind: "foreign",
    name: undefined,
    columns: lower(columns),
    table: tableOf(target),
    references: lower(references),
  };
}

/** The table that Prisma makes for a many-to-many relation that has no model of its own. */
function junctionOf(table: TableName, association: Association, a: PrismaModel, b: PrismaModel): Definition {
  const side = (name: string, model: PrismaModel, [key]: readonly string[]): ColumnDefinition[] =>
    model.fields.map(columnOf).flatMap((column) => (column.name === key ? { ...column, name, hasDefault: false } : []));
  return {
    table,
    isView: false,
    columns: [...side("A", a, association.columns), ...side("B", b, association.references)],
    constraints: [
      { kind: "primary", name: undefined, columns: ["a", "b"] },
      { kind: "index", name: undefined, columns: ["b"] },
      foreignKey(["A"], a, association.columns),
      foreignKey(["B"], b, association.references),
    ],
  };
}

/** A model's table, and those of the many-to-many relations in which it is side A. */
function definitionsOf(
  model: PrismaModel,
  { associations }: Model,
  datamodel: Datamodel,
  isView: boolean,
): Definition[] {
  const constraints = indexesOf(model, datamodel).map((index) => indexOf(index, model));
  const junctions: Definition[] = [];
  for (const association of associations) {
    const { holdsKey, columns, references, through } = association;
    const target = datamodel.models.find(({ name }) => name === association.target);
    if (target && holdsKey) constraints.push(foreignKey(columns, target, references));
    if (target && through?.from[0] === "A") junctions.push(junctionOf(through.table, association, model, target));
  }
  const columns = model.fields.filter(({ kind }) => kind !== "object").map(columnOf);
  return [{ table: tableOf(model), isView, columns, constraints }, ...junctions];
}

function changesOf({ table, isView, columns, constraints }: Definition, dialect: Dialect | undefined): SchemaChange[] {
  // Only PostgreSQL needs quotes around a name with capitals.
  const quote = dialect === "postgresql" ? '"' : "";
  const spelled = (column: ColumnDefinition): ColumnDefinition => {
    const name = column.name.toLowerCase();
    return name === column.name ? column : { ...column, name, spelling: quote + column.name + quote };
  };
  return [
    { table, action: "create", ifAbsent: false, isView },
    ...columns.map((column): SchemaChange => ({ table, action: "add-column", column: spelled(column) })),
    ...constraints.map((constraint): SchemaChange => ({ table, action: "add-constraint", constraint })),
  ];
}

/** Takes out the fields that `prepare` put in, and puts in those that the parser left out. */
function asWritten({ models, indexes }: Datamodel, { unsupported }: Prepared): Datamodel {
  return {
    models: models.map((model) => ({
      ...model,
      fields: [...model.fields.filter(({ name }) => name !== STAND_IN), ...(unsupported.get(model.name) ?? [])],
    })),
    indexes: indexes.filter((index) => !fieldsOf(index).includes(STAND_IN)),
  };
}

export async function readPrisma(files: readonly SchemaFile[]): Promise<FileChanges[]> {
  const path = files[0]?.path ?? "";
  const prepared = prepare(files);
  if (prepared.provider === "mongodb") return [];
  const dialect = dialectNamed(prepared.provider);
  const parsed = await parseDatamodel(prepared.files);
  if ("cause" in parsed) {
    const { file, line, cause } = parsed;
    const unread = unreadFile(file?.path ?? path, `not a valid Prisma schema: ${cause}`);
    return [{ ...unread, line: file && line && writtenLine(file, line), dialect }];
  }
  const datamodel = asWritten(parsed, prepared);
  const pairs = datamodel.models.map((model) => [model, modelOf(model, datamodel)] as const);
  const statements = pairs
    .flatMap(([written, model]) => definitionsOf(written, model, datamodel, prepared.views.has(model.name)))
    .map((definition) => changesOf(definition, dialect));
  const isStrict = files.some(({ text }) => REFUSES_UNDEFINED.test(text));
  const models = pairs.map(([, model]) => (isStrict ? { ...model, refusesUndefined: true } : model));
  return [{ path, statements, models, dialect }];
}
