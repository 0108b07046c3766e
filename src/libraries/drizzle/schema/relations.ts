import { propertiesOf } from "../../../typescript/values/shapes.ts";
import { member, type Value } from "../../../typescript/values/value.ts";
import type { ColumnUse, Table, Tables } from "./tables.ts";
import { builderFor, itemsOf, resultOf, settle, termOf, type Step } from "./terms.ts";

/** One side's columns, and those of a junction that refer to them. */
interface Side {
  readonly columns: readonly string[];
  readonly junction?: Table | undefined;
  readonly through: readonly string[];
}

export interface Relation {
  readonly name: string;
  readonly source: Table;
  readonly target: Table;
  readonly isMany: boolean;
  /** Its `relationName` or `alias`, which pairs it with its inverse. */
  readonly label: string | undefined;
  /** Undefined where it leaves them to its inverse, or they cannot be read. */
  readonly from: Side | undefined;
  readonly to: Side | undefined;
  readonly isInverse: boolean;
}

type Uses = readonly (ColumnUse | undefined)[];

function sideOf(uses: Uses, through: Uses = []): Side | undefined {
  const namesOf = (all: Uses): string[] => all.flatMap((use) => use?.column.name ?? []);
  if (uses.length === 0 || [...uses, ...through].includes(undefined)) return undefined;
  return { columns: namesOf(uses), junction: through[0]?.table, through: namesOf(through) };
}

/** `relations(users, ({ one, many }) => ({ … }))`. */
function ofOneTable([owner, callback]: readonly Value[], tables: Tables): Relation[] {
  const { evaluator } = tables;
  const source = tables.of(owner);
  if (!source || !callback) return [];
  const { known } = propertiesOf(resultOf(callback, [builderFor(callback)], evaluator), evaluator);
  return [...known].flatMap(([name, value]) => {
    const [step] = termOf(value, evaluator)?.steps ?? [];
    const target = tables.of(step?.args[0]);
    if (!step || !target) return [];
    const config = propertiesOf(step.args[1], evaluator).known;
    const [from, to] = ["fields", "references"].map((key) =>
      sideOf(itemsOf(config.get(key), evaluator).map((column) => tables.columnOf(column))),
    );
    const label = evaluator.textOf(config.get("relationName"));
    return { name, source, target, isMany: step.name === "many", label, from, to, isInverse: !config.has("fields") };
  });
}

/** `defineRelations(schema, (r) => ({ users: { … } }))`, which names tables by their keys in `schema`. */
function ofSchema([schema, callback]: readonly Value[], tables: Tables): Relation[] {
  const { evaluator } = tables;
  if (!schema || !callback) return [];
  const tableAt = (key = ""): Table | undefined => tables.of(member(schema, key, schema), key);
  const stepsOf = (value: Value | undefined): readonly Step[] => termOf(value, evaluator)?.steps ?? [];
  const columnOf = ([table, column]: readonly Step[]): ColumnUse | undefined =>
    tables.columnAt(tableAt(table?.name), column?.name);
  const sideAt = (value: Value | undefined): Side | undefined => {
    const isList = value && settle(value, evaluator).kind === "array";
    const columns = (isList ? itemsOf(value, evaluator) : [value]).map(stepsOf);
    const through = columns.flatMap(([, , step]) => (step?.name === "through" ? [stepsOf(step.args[0])] : []));
    return sideOf(columns.map(columnOf), through.map(columnOf));
  };
  const relationOf = (source: Table | undefined, name: string, value: Value): Relation[] => {
    const [count, step] = stepsOf(value);
    const target = tableAt(step?.name);
    if (!source || !target) return [];
    const config = propertiesOf(step?.args[0], evaluator).known;
    const sides = { from: sideAt(config.get("from")), to: sideAt(config.get("to")), isInverse: !config.has("from") };
    const label = evaluator.textOf(config.get("alias"));
    return [{ name, source, target, isMany: count?.name === "many", label, ...sides }];
  };
  const { known } = propertiesOf(resultOf(callback, [builderFor(callback)], evaluator), evaluator);
  return [...known].flatMap(([key, relations]) =>
    [...propertiesOf(relations, evaluator).known].flatMap(([name, value]) => relationOf(tableAt(key), name, value)),
  );
}

/** The relations that a call defines, if it is one that does. */
export function relationsOf({ name, args }: Step, tables: Tables): Relation[] {
  if (name === "relations") return ofOneTable(args, tables);
  return name === "defineRelations" || name === "defineRelationsPart" ? ofSchema(args, tables) : [];
}

/** A relation with the columns of its inverse, if it gives none itself. Drizzle rejects one that has two inverses. */
export function withColumns(relation: Relation, ofTarget: readonly Relation[]): Relation {
  if (!relation.isInverse) return relation;
  const { source, label } = relation;
  const back = ofTarget.filter((each) => !each.isInverse && each.target === source);
  const alike = back.filter((each) => each.label === label);
  // One with no label also pairs with one that has a label.
  const [inverse, other] = alike.length === 0 && label === undefined ? back : alike;
  return inverse && !other ? { ...relation, from: inverse.to, to: inverse.from } : relation;
}
