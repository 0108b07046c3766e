import { uniqueKeysOf } from "../../catalog/table.ts";
import type { Assignment } from "../../syntax/ast.ts";
import { withoutCasts } from "../../syntax/walk.ts";
import type { Equalities } from "../predicates/equalities.ts";
import { isShardKey, isTable, type Block, type TableItem } from "../scopes/scope.ts";

interface KeyWrite {
  readonly assignment: Assignment;
  readonly item: TableItem;
}

function assignmentsOf({ node }: Block): readonly Assignment[] {
  if (node.kind === "insert") return node.upsert?.assignments ?? [];
  if (node.kind === "merge") return node.actions.flatMap(({ assignments }) => assignments);
  return node.kind === "update" ? node.assignments : [];
}

/** `SET key = excluded.key` changes nothing where the rows can only conflict if their keys agree. */
function restatesKey({ column, value }: Assignment, item: TableItem): boolean {
  const { node } = item.block;
  const source = value.kind === "call" && value.name === "values" ? value.args[0] : withoutCasts(value);
  if (node.kind !== "insert" || source?.kind !== "column" || source.name.key !== column.name.key) return false;
  const conflict = node.upsert?.conflict ?? [];
  if (conflict.length > 0) return conflict.some(({ key, dynamic }) => dynamic || key === column.name.key);
  const { table } = item.source;
  return !table?.isComplete || uniqueKeysOf(table).some((key) => key.includes(column.name.key));
}

/** The assignments that may give a row another shard key. */
export function keyWrites(block: Block, equalities: () => Equalities): KeyWrite[] {
  return assignmentsOf(block).flatMap((assignment) => {
    const { qualifier, name } = assignment.column;
    const item = block.targets.filter(isTable).find((target) => {
      const isMeant = qualifier.length === 0 || qualifier.at(-1)?.key === target.name?.key;
      return isMeant && isShardKey(target, name.key);
    });
    return item && !restatesKey(assignment, item) && !equalities().holds({ item, name: name.key }, assignment.value)
      ? [{ assignment, item }]
      : [];
  });
}
