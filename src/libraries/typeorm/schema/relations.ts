import type { Association } from "../../../catalog/model.ts";
import type { Given } from "../../definitions/given.ts";
import { addForeignKey, addIndex } from "../../definitions/table-changes.ts";
import { TableDraft } from "../../definitions/table-draft.ts";
import { snakeCase } from "../../letter-case.ts";
import type { Relation } from "./entity.ts";
import type { MappedColumn, Mapping } from "./mapping.ts";

/** A column that refers to another. */
interface Reference {
  readonly name: string;
  readonly to: MappedColumn;
}

export type Link = Omit<Association, "name" | "target" | "isMany">;

const namesOf = (references: readonly Reference[]): string[] => references.map(({ name }) => name);
const targetsOf = (references: readonly Reference[]): string[] => references.map(({ to }) => to.name);

/** Join columns refer to the properties that they name, or else to the primary key. */
function referencesOf(
  joinColumns: Given | undefined,
  target: Mapping,
  defaultName: (to: MappedColumn) => string,
): Reference[] | undefined {
  const joins = joinColumns?.each((join) => {
    const [name, property] = [join.get("name"), join.get("referencedColumnName")];
    const isKnown = [name, property].every(({ value, text }) => !value || text !== undefined);
    return isKnown ? { name: name.text, property: property.text } : undefined;
  });
  if (joinColumns && !joins) return undefined;
  const named = joins?.flatMap(({ property }) => property ?? []) ?? [];
  const found = named.flatMap((path) => target.columns.find(({ property }) => property.path === path) ?? []);
  const referenced = named.length > 0 ? found : target.primary;
  if (found.length < named.length || referenced.length === 0) return undefined;
  return referenced.map((to) => {
    const join = joins?.find(({ name, property = to.property.path }) => name && property === to.property.path);
    return { name: join?.name ?? defaultName(to), to };
  });
}

function addJoinColumns(relation: Relation, owner: Mapping, target: Mapping): Link | undefined {
  const { naming, table } = owner;
  const { options, prefixes } = relation;
  const references = referencesOf(relation.joinColumns, target, (to) =>
    naming.reference(relation.name, to.property.name),
  )?.map(({ name, to }) => ({ name: naming.column(name, name, prefixes), to }));
  if (!references) return undefined;

  const isNotNull = options.get("nullable").flag === false;
  for (const { name, to } of references) table.add({ name, type: to.type, isNotNull });
  const columns = namesOf(references);
  owner.joinColumns.set(relation.path, columns);
  if (options.get("createForeignKeyConstraints").flag !== false)
    table.keys.push(addForeignKey(columns, target.table.name, targetsOf(references)));
  const isPrimary = columns.every((column) => owner.primary.some(({ name }) => name === column));
  if (relation.kind === "one-to-one" && !isPrimary) table.keys.push(addIndex("unique", columns));
  return { holdsKey: true, columns, references: targetsOf(references) };
}

/** Between an entity and itself, the two sides would get the same names. */
function numbered(side: readonly Reference[], other: readonly Reference[], number: number): Reference[] {
  return side.map(({ name, to }) => ({ name: namesOf(other).includes(name) ? `${name}_${number}` : name, to }));
}

function addJunction({ path }: Relation, options: Given, owner: Mapping, target: Mapping): Link | undefined {
  const sideOf = (key: string, mapping: Mapping): Reference[] | undefined =>
    referencesOf(options.get(key).or(options.get(`${key}s`)), mapping, (to) =>
      mapping.naming.reference(mapping.table.spelling, to.name),
    );
  const [near, far] = [sideOf("joinColumn", owner), sideOf("inverseJoinColumn", target)];
  const given = options.get("name");
  const defaultName = snakeCase([owner.table.spelling, ...path.split("."), target.table.spelling].join("_"));
  const name = given.value ? given.text : defaultName;
  if (!near || !far || name === undefined) return undefined;

  const junction = new TableDraft(name, options.get("schema").knownText ?? owner.table.name.schema);
  const addSide = (side: readonly Reference[], { table }: Mapping): string[] => {
    for (const { name, to } of side) junction.add({ name, type: to.type });
    junction.keys.push(addIndex("index", namesOf(side)), addForeignKey(namesOf(side), table.name, targetsOf(side)));
    return namesOf(side);
  };
  const from = addSide(numbered(near, far, 1), owner);
  const to = addSide(numbered(far, near, 2), target);
  junction.keys.push(addIndex("primary", [...from, ...to]));
  junction.doubts.push(options.doubt);
  owner.junctions.push(junction);
  const through = { table: junction.name, from, to };
  return { holdsKey: false, columns: targetsOf(near), references: targetsOf(far), through };
}

/** Adds the columns or the table that a relation owns, and says how they join. Undefined for its other side. */
export function addRelation(relation: Relation, owner: Mapping, target: Mapping | undefined): Link | undefined {
  const { kind, joinColumns, joinTable } = relation;
  if (joinTable) return target && addJunction(relation, joinTable, owner, target);
  const holdsKey = kind === "many-to-one" || (kind === "one-to-one" && joinColumns);
  if (!holdsKey) return undefined;
  return (target && addJoinColumns(relation, owner, target)) ?? owner.entity.source.unread();
}

export function reversed({ columns, references, through }: Link): Link {
  return {
    holdsKey: false,
    columns: references,
    references: columns,
    ...(through && { through: { table: through.table, from: through.to, to: through.from } }),
  };
}
