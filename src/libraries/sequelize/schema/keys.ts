import { underscore } from "inflection";
import { UNKNOWN_CONDITION, type IndexCondition, type TableChange } from "../../../syntax/ddl/changes.ts";
import { readIndexPredicate, readKeyParts } from "../../../syntax/ddl/indexes.ts";
import { methodOf } from "../../../typescript/values/value.ts";
import { tokensOf } from "../../definitions/fragments.ts";
import type { Given } from "../../definitions/given.ts";
import { nameOfTable, type NamedTable } from "../../definitions/method-steps.ts";
import { addForeignKey, addIndex } from "../../definitions/table-changes.ts";

/** A table is given by its name, or by an object that also has its schema. */
export function tableOf(given: Given, schema?: string): NamedTable | undefined {
  const name = given.knownText ?? given.get("tableName").text;
  return name === undefined ? undefined : { name, schema: given.get("schema").knownText ?? schema };
}

/** The foreign key of an attribute's `references`. */
export function referenceOf(column: string, references: Given, table: NamedTable | undefined): TableChange[] {
  const key = references.get("key").text ?? "id";
  return table ? [addForeignKey([column], nameOfTable(table), [key])] : (references.unread() ?? []);
}

export function referencedBy(references: Given): Given {
  return references.isObject ? references.get("model").or(references.get("table")) : references;
}

/** Which of `fn`, `col` and `literal` made a value. */
function helperOf({ value, evaluator }: Given): string | undefined {
  if (value?.kind !== "call") return undefined;
  return methodOf(value) || evaluator.originOf(value.callee)?.path.at(-1);
}

function columnsInSql(text: string | undefined): readonly string[] | undefined {
  const tokens = text === undefined ? undefined : tokensOf(`(${text})`);
  return tokens && readKeyParts(tokens[0]).columns;
}

function columnsOfField(field: Given): readonly string[] | undefined {
  const helper = helperOf(field);
  if (helper === "literal") return columnsInSql(field.argument(0).text);
  if (helper === "col") return field.argument(0).texts;
  if (helper === "fn" && field.value?.kind === "call") {
    const operands = field.value.args.map(({ value }) => field.with(value)).filter(helperOf);
    return operands.flatMap((operand) => columnsOfField(operand) ?? []);
  }
  return (field.isObject ? field.get("name").or(field.get("attribute")) : field).texts;
}

export function columnsOf(fields: Given): string[] | undefined {
  const columns = fields.each(columnsOfField)?.flat();
  return columns?.length ? columns : fields.unread();
}

function testOf({ value, evaluator }: Given): IndexCondition["test"] {
  const [only, other] = value?.kind === "object" ? value.entries : [];
  const operator = only?.computed?.kind === "member" && !other ? only.computed.key : "";
  const operand = only ? evaluator.reduce(only.value) : value;
  if (operand?.kind !== "constant") return "other";
  if (operator === "ne" || operator === "not") return operand.value === null ? "not null" : "other";
  if (only && operator !== "is" && operator !== "eq") return "other";
  if (operand.value === null) return "null";
  return operand.value === false ? "false" : "other";
}

function predicateOf(where: Given): IndexCondition[] {
  const text = helperOf(where) === "literal" ? where.argument(0).knownText : undefined;
  if (text !== undefined) return readIndexPredicate(text);
  const entries = where.value ? where.evaluator.entriesOf(where.value) : [];
  return entries.map(({ key, value }) =>
    key === undefined ? UNKNOWN_CONDITION : { columns: [key.toLowerCase()], test: testOf(where.with(value)) },
  );
}

export function defaultIndexName(table: string, columns: readonly string[]): string {
  return underscore([table, ...columns].join("_"));
}

/** From the options of a model's index or of `addIndex`. */
export function indexOf(table: string, columns: readonly string[] | undefined, options: Given): TableChange[] {
  if (!columns) return [];
  const type = options.get("type").or(options.get("indicesType")).text;
  const isUnique = options.get("unique").flag || type?.toLowerCase() === "unique";
  const name = options.knownText ?? options.get("name").or(options.get("indexName")).knownText;
  const predicate = predicateOf(options.get("where"));
  const more = {
    ...(predicate.length > 0 && { predicate }),
    ...(options.get("fields").items.some(helperOf) && { hasExpressions: true }),
  };
  return [addIndex(isUnique ? "unique" : "index", columns, name ?? defaultIndexName(table, columns), more)];
}
