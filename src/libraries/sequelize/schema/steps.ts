import type { TableChange } from "../../../syntax/ddl/changes.ts";
import type { Given } from "../../definitions/given.ts";
import { ifNamed, nameOfTable, renamedColumn, stepReaderOf, type Step } from "../../definitions/method-steps.ts";
import { addForeignKey, addIndex, columnOf } from "../../definitions/table-changes.ts";
import { attributeOf, columnNameOf, type Attribute } from "./attribute.ts";
import { columnsOf, defaultIndexName, indexOf, referencedBy, referenceOf, tableOf } from "./keys.ts";

/** Outside a model, a `unique` that is a name does nothing. */
function keysOf(column: string, { unique, references }: Attribute): TableChange[] {
  return [
    ...(unique?.includes(true) ? [addIndex("unique", [column])] : []),
    ...(references?.flag ? referenceOf(column, references, tableOf(referencedBy(references))) : []),
  ];
}

function addColumns(attributes: readonly (readonly [string | undefined, Attribute])[]): TableChange[] {
  const named = attributes.flatMap(([name, attribute]) => (name === undefined ? [] : { ...attribute, name }));
  const primary = named.filter(({ isPrimary }) => isPrimary).map(({ name }) => name);
  return [
    ...named.map((each) => ({ action: "add-column", column: columnOf(each) }) as const),
    ...(primary.length > 0 ? [addIndex("primary", primary)] : []),
    ...named.flatMap((each) => keysOf(each.name, each)),
  ];
}

function createTable({ argument }: Step): TableChange[] {
  const attributes = [...argument(1).properties].map(([name, given]) => {
    const attribute = attributeOf(given);
    return [columnNameOf(attribute, name), attribute] as const;
  });
  const uniqueKeys = [...argument(2).get("uniqueKeys").properties].flatMap(([name, key]) => {
    const columns = key.get("fields").texts;
    return columns?.length ? addIndex("unique", columns, name) : [];
  });
  return [{ action: "create", ifAbsent: true }, ...addColumns(attributes), ...uniqueKeys];
}

function changeColumn({ argument }: Step): TableChange[] {
  const [written, attribute] = [argument(1).text, attributeOf(argument(2))];
  if (written === undefined) return [];
  const { name, isNotNull, ...rest } = columnOf({ ...attribute, name: written });
  // A change that adds a foreign key does not make the column nullable.
  const to = attribute.references && !isNotNull ? rest : { ...rest, isNotNull: !!isNotNull };
  return [{ action: "alter-column", name, to }, ...keysOf(name, attribute)];
}

function renameTable({ argument }: Step): TableChange[] {
  const to = tableOf(argument(1));
  return to ? [{ action: "rename", to: nameOfTable(to) }] : [];
}

/** The fields are an argument of their own, or one of the options. */
function fieldsAndOptions({ argument }: Step): [string[] | undefined, Given] {
  const second = argument(1);
  return second.isList ? [columnsOf(second), argument(2)] : [columnsOf(second.get("fields")), second];
}

function removeIndex({ table, argument }: Step): TableChange[] {
  const index = argument(1);
  const columns = index.isList ? index.texts : undefined;
  const name = index.isList ? columns && defaultIndexName(table.name, columns) : index.text;
  return ifNamed(name, (each) => ({ action: "drop-constraint", name: each, only: "index" }));
}

function addConstraint(step: Step): TableChange[] {
  const [columns, options] = fieldsAndOptions(step);
  const type = options.get("type").text?.toLowerCase();
  if (!columns) return [];
  const named = (...suffix: string[]): string =>
    options.get("name").knownText ?? [step.table.name, ...columns, ...suffix].join("_");
  if (type === "unique") return [addIndex("unique", columns, named("uk"))];
  if (type === "primary key") return [addIndex("primary", columns, named("pk"))];
  if (type !== "foreign key") return [];
  const references = options.get("references");
  const target = tableOf(references.get("table"));
  const referenced = references.get("fields").or(references.get("field")).texts;
  return target && referenced
    ? [addForeignKey(columns, nameOfTable(target), referenced, named(target.name, "fk"))]
    : [];
}

export const readStep = stepReaderOf({
  sign: /queryInterface|sequelize|\bDataTypes\b/i,
  tableOf: (argument, method) =>
    tableOf(argument(0), method === "createTable" ? argument(2).get("schema").knownText : undefined),
  methods: {
    createTable,
    dropTable: () => [{ action: "drop" }],
    renameTable,
    addColumn: ({ argument }) => addColumns([[argument(1).text, attributeOf(argument(2))]]),
    removeColumn: ({ argument, dialect }) =>
      ifNamed(argument(1).text, (name) => ({ action: "drop-column", name, shrinksIndexes: dialect === "mysql" })),
    renameColumn: ({ argument }) => renamedColumn(argument(1).text, argument(2).text),
    changeColumn,
    addIndex: (step) => indexOf(step.table.name, ...fieldsAndOptions(step)),
    removeIndex,
    addConstraint,
    removeConstraint: ({ argument }) => ifNamed(argument(1).text, (name) => ({ action: "drop-constraint", name })),
  },
});
