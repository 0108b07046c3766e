import type { SchemaChange, TableName } from "../syntax/ddl/changes.ts";
import type { RoutineChange, RoutineName } from "../syntax/ddl/routines.ts";
import { isSameTable, schemaOf } from "./table.ts";

export type Step = SchemaChange | RoutineChange;

interface StoredPolicy {
  readonly kind: "policy";
  readonly place: TableName;
  readonly name: string;
  /** ALTER POLICY replaces each by itself. */
  readonly clause: "using" | "check";
}

interface StoredRoutine {
  readonly kind: "routine";
  readonly place: RoutineName;
}

/** SQL that the database keeps, to run it later. A policy's `place` is its table. */
export type Stored = StoredPolicy | StoredRoutine | { readonly kind: "view"; readonly place: TableName };

function routineAfter(stored: StoredRoutine, change: RoutineChange): Stored | undefined {
  const [own, named] = [stored.place, change.routine];
  const isOverload = own.signature !== undefined && named.signature !== undefined && own.signature !== named.signature;
  if (!isSameTable(own, named) || own.isTrigger !== named.isTrigger || isOverload) return stored;
  if (change.action === "rename-routine") return { ...stored, place: { ...own, ...change.to } };
  return change.action === "create-routine" && change.ifAbsent ? stored : undefined;
}

function policyAfter(stored: StoredPolicy, change: SchemaChange): Stored | undefined {
  if (change.action === "create-policy") return change.policy.name === stored.name ? undefined : stored;
  if (change.action === "drop-policy") return change.name === stored.name ? undefined : stored;
  if (change.action !== "alter-policy" || change.name !== stored.name) return stored;
  return change.to[stored.clause] ? undefined : { ...stored, name: change.to.name ?? stored.name };
}

function movedTo<T extends Stored>(stored: T, { schema, name }: TableName): T {
  return { ...stored, place: { ...stored.place, schema: schema ?? stored.place.schema, name } };
}

/** What it is called after a step, or undefined if it is gone. */
function after(stored: Stored, step: Step): Stored | undefined {
  if ("routine" in step) return stored.kind === "routine" ? routineAfter(stored, step) : stored;
  const { place } = stored;
  const isConcerned = step.table
    ? stored.kind !== "routine" && isSameTable(step.table, place)
    : step.inSchema !== undefined && schemaOf({ schema: step.inSchema }) === schemaOf(place);
  if (!isConcerned) return stored;
  if (step.action === "drop") return undefined;
  if (step.action === "rename") return movedTo(stored, step.to);
  if (step.action === "move") return movedTo(stored, { schema: step.to, name: place.name });
  if (stored.kind === "policy") return policyAfter(stored, step);
  return step.action === "create" && step.isView && !step.ifAbsent ? undefined : stored;
}

/** Whether one of the steps drops or replaces it, under whatever name it has by then. */
export function isReplaced(stored: Stored, steps: Iterable<Step>): boolean {
  let current: Stored | undefined = stored;
  for (const step of steps) {
    current = after(current, step);
    if (!current) return true;
  }
  return false;
}
