import type { Table } from "../../catalog/table.ts";
import type { Expr, Span } from "../../syntax/ast.ts";
import { membersOf } from "../../syntax/shape.ts";
import { contains } from "../../syntax/walk.ts";
import { originsAt, originsOf, type Origin } from "../scopes/columns.ts";
import { certainColumn, type Column } from "../scopes/reads.ts";
import { tableOf, type Block, type JoinedItems, type Membership, type Scopes } from "../scopes/scope.ts";

/** A column of a table that the schema defines. */
export interface StoredColumn extends Column {
  readonly table: Table;
}

/** Two columns that a statement tests for equality. */
export interface Equated {
  readonly sides: readonly [StoredColumn, StoredColumn];
  readonly at: Span;
  /** The `a = b` that does it, if it is written so and names the tables' own columns. */
  readonly written: Expr | undefined;
}

function columnAt(origin: Origin, scopes: Scopes): Column | undefined {
  return "expr" in origin ? certainColumn(origin.expr, scopes) : { item: origin.item, name: origin.column };
}

/** Follows a column of a derived table or CTE down to the one stored column that it passes on. */
export function storedColumn(column: Column | undefined, scopes: Scopes): StoredColumn | undefined {
  if (!column) return undefined;
  const { source, node } = column.item;
  if (source.kind !== "query") {
    const table = tableOf(column.item);
    return table && node.columnAliases.length === 0 ? { ...column, table } : undefined;
  }
  const [branch, otherBranch] = source.relation.branches;
  if (!branch || otherBranch || source.isRecursion) return undefined;
  const [origin, otherOrigin] = originsOf(source, branch, column.name);
  return origin && !otherOrigin ? storedColumn(columnAt(origin, scopes), scopes) : undefined;
}

function pairOf(a: Column | undefined, b: Column | undefined, at: Span, scopes: Scopes, test?: Expr): Equated[] {
  const [left, right] = [storedColumn(a, scopes), storedColumn(b, scopes)];
  if (!left || !right || left.item === right.item) return [];
  const isDirect = left.item === a?.item && right.item === b?.item;
  return [{ sides: [left, right], at, written: isDirect ? test : undefined }];
}

function inConditions({ conditions }: Block, scopes: Scopes): Equated[] {
  const found: Equated[] = [];
  for (const { expr, join } of conditions) {
    const isImplied = !!join && !join.node.on;
    contains(expr, (test) => {
      if (test.kind !== "comparison" || test.operator !== "=") return false;
      const written = isImplied || test.left.kind !== "column" || test.right.kind !== "column" ? undefined : test;
      const others = membersOf(test.right).map((each) => certainColumn(each, scopes));
      for (const [index, member] of membersOf(test.left).entries())
        found.push(...pairOf(certainColumn(member, scopes), others[index], test, scopes, written));
      return false;
    });
  }
  return found;
}

function inNaturalJoin(
  { node, left: [a, ...moreLeft], right: [b, ...moreRight] }: JoinedItems,
  scopes: Scopes,
): Equated[] {
  if (!node.natural || !a || !b || moreLeft.length + moreRight.length > 0) return [];
  const [ofLeft = [], ofRight = []] = [a, b].map((item) => tableOf(item)?.columns.map(({ name }) => name));
  return ofLeft
    .filter((name) => ofRight.includes(name))
    .flatMap((name) => pairOf({ item: a, name }, { item: b, name }, node.right, scopes));
}

function inMembership({ left, relation }: Membership, scopes: Scopes): Equated[] {
  return relation.branches.flatMap((branch) =>
    membersOf(left).flatMap((member, position) => {
      const [origin] = originsAt(branch, position, undefined);
      const selected = origin && columnAt(origin, scopes);
      // A subquery that selects the outer row's column has a fault of its own.
      if (!origin || selected?.item.block !== branch) return [];
      return pairOf(certainColumn(member, scopes), selected, "expr" in origin ? origin.expr : member, scopes);
    }),
  );
}

/** By ON, WHERE, USING, NATURAL and `IN (SELECT …)`, in every block. */
export function equatedColumns(scopes: Scopes): Equated[] {
  const { blocks } = scopes.root;
  return [
    ...blocks.flatMap((block) => inConditions(block, scopes)),
    ...blocks.flatMap(({ joins }) => joins.flatMap((join) => inNaturalJoin(join, scopes))),
    ...scopes.memberships.flatMap((membership) => inMembership(membership, scopes)),
  ];
}

/** The equalities between the items of these two columns. */
export function linksBetween([a, b]: readonly [Column, Column], all: readonly Equated[]): Equated[] {
  return all.filter(({ sides }) => sides.every(({ item }) => item === a.item || item === b.item));
}

export function isSameColumn(a: Column, b: Column): boolean {
  return a.item === b.item && a.name === b.name;
}

export function equates({ sides }: Equated, pair: readonly Column[]): boolean {
  return pair.every((column) => sides.some((side) => isSameColumn(side, column)));
}
