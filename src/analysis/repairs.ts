import type { Comparison, Query, Span } from "../syntax/ast.ts";
import type { Escape } from "./predicates/links.ts";
import type { NullableBranch } from "./predicates/nullability.ts";
import type { Block, Item } from "./scopes/scope.ts";

export interface Insertion {
  readonly at: number;
  /** Whether it belongs to the text before `at` or after it, which matters next to a `${hole}`. */
  readonly side: "before" | "after";
  readonly text: string;
}

export interface Replacement extends Span {
  /** The tree does not show brackets and comments. Undefined, for text that is not as expected, drops the repair. */
  rewrite(written: string): string | undefined;
}

/** A change to the SQL that an editor can offer. */
export interface Repair {
  readonly title: string;
  readonly insertions?: readonly Insertion[];
  readonly replacements?: readonly Replacement[];
}

function around({ start, end }: Span, open: string, close: string): Insertion[] {
  return [
    { at: start, side: "before", text: open },
    ...(close ? [{ at: end, side: "after", text: close } as const] : []),
  ];
}

/** Adds a predicate to the ON that joins the item, or else to the block's WHERE. */
export function addPredicate(predicate: string | undefined, block: Block, item?: Item): Repair | undefined {
  if (predicate === undefined) return undefined;
  const title = `Add ${predicate}`;
  const { node } = block;
  const join = block.joins.find(
    ({ left, right }) => !!item && right.includes(item) && left.length + right.length === block.items.length,
  )?.node;
  if (join && !join.on && join.using.length === 0 && !join.natural)
    return { title, insertions: [{ at: join.end, side: "after", text: ` ON ${predicate}` }] };
  if (node.kind === "insert" || node.kind === "values") return undefined;
  const condition = node.kind === "merge" ? node.on : (join?.on ?? node.where);
  if (condition)
    return {
      title,
      insertions:
        condition.kind === "or"
          ? around(condition, `${predicate} AND (`, ")")
          : around(condition, `${predicate} AND `, ""),
    };
  const end =
    node.kind === "merge"
      ? undefined
      : Math.max(node.from.at(-1)?.end ?? 0, node.kind === "select" ? 0 : (node.assignments.at(-1)?.value.end ?? 0));
  return end ? { title, insertions: [{ at: end, side: "after", text: ` WHERE ${predicate}` }] } : undefined;
}

/** Turns `kept AND x OR y` into `kept AND (x OR y)`. */
export function bracketOr({ or, branch, kept }: Escape): Repair | undefined {
  const index = branch.operands.indexOf(kept);
  const after = branch === or.operands[0] ? branch.operands[index + 1] : undefined;
  const before = branch === or.operands.at(-1) ? branch.operands[index - 1] : undefined;
  const span = after ? { start: after.start, end: or.end } : before && { start: or.start, end: before.end };
  return span && { title: "Put brackets around the OR", insertions: around(span, "(", ")") };
}

/** Adds columns to the end of the ORDER BY of a SELECT that has an OFFSET. */
export function addOrder(columns: string, query: Query): Repair | undefined {
  if (query.kind !== "select" || !query.lastBeforePaging) return undefined;
  const text = query.orderBy.length > 0 ? `, ${columns}` : ` ORDER BY ${columns}`;
  return { title: `Order by ${columns}`, insertions: [{ at: query.lastBeforePaging.end, side: "after", text }] };
}

const EQUALS_NULL = /^\s*(?:==?|<>|!=)\s*(null)$/i;

/** Turns `x = NULL` into `x IS NULL`, in the case that NULL is written in. */
export function testForNull({ operator, left, right }: Comparison): Repair | undefined {
  if (operator !== "=" && operator !== "<>") return undefined;
  const test = operator === "=" ? "IS NULL" : "IS NOT NULL";
  const rewrite = (written: string): string | undefined => {
    const [, keyword] = EQUALS_NULL.exec(written) ?? [];
    return keyword && ` ${keyword === "null" ? test.toLowerCase() : test}`;
  };
  return { title: `Write ${test}`, replacements: [{ start: left.end, end: right.end, rewrite }] };
}

/** Adds `column IS NOT NULL` to each branch, if each gives a plain column. */
export function leaveOutNulls(branches: readonly NullableBranch[]): Repair | undefined {
  const repairs = branches.map(({ block, output }) => {
    if (output?.kind !== "column") return undefined;
    const names = [...output.qualifier, output.name];
    const column = names.map(({ quoted, text }) => quoted ?? text).join(".");
    return names.some(({ dynamic }) => dynamic) ? undefined : addPredicate(`${column} IS NOT NULL`, block);
  });
  const [first] = repairs;
  if (!first || repairs.includes(undefined)) return undefined;
  return { title: first.title, insertions: repairs.flatMap((repair) => repair?.insertions ?? []) };
}
