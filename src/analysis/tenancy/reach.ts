import { columnOf } from "../../catalog/table.ts";
import { memo } from "../../source/memo.ts";
import type { Call, Expr, Opaque } from "../../syntax/ast.ts";
import { isNullTest } from "../../syntax/shape.ts";
import { Coverage, SOME_KEY, type Goal } from "../coverage/coverage.ts";
import { ANY_COLUMN, TIE, type Binding, type Bound, type Tie } from "../predicates/bindings.ts";
import { ANONYMOUS, certainColumn, columnIn, valueName } from "../scopes/reads.ts";
import type { Block, Item, Scopes } from "../scopes/scope.ts";
import { guardsOf } from "./guards.ts";
import type { TenantTable } from "./tenant-table.ts";
import { Ties } from "./ties.ts";

/** What keeps a use of a table to one tenant's rows, or to those of a few. */
export interface Cover {
  readonly by: "row-security" | "unknown-text" | "key" | "handle" | "every-branch";
  readonly columns: readonly string[];
  readonly binding: Binding;
}

export interface Standpoint {
  readonly scopes: Scopes;
  readonly tables: ReadonlyMap<Item, TenantTable>;
  readonly isView: boolean;
  /** Whether a row that this value picks counts as covered. */
  readonly isTrusted: (value: Expr) => boolean;
  /** Whether a global table's row, once a unique key picks it, may pick further rows. */
  readonly followsGlobal: boolean;
}

const UNSEEN: Binding = { values: [], isMany: true };

/** Finds the uses of tables that are held to a tenant: by their key, or by a tie to a use or value that is. */
export class Reach {
  readonly coverage: Coverage;
  private readonly standpoint: Standpoint;
  private readonly guards = new Map<Block, readonly Item[]>();

  constructor(standpoint: Standpoint) {
    this.standpoint = standpoint;
    const { scopes, tables, isView, isTrusted } = standpoint;
    const ties = new Ties({ isTrusted, ofTable: (item, column, bound) => this.tieFrom(item, column, bound) });
    const goal: Goal = {
      seesThroughCasts: true,
      concerns: (item) => tables.get(item)?.tenure !== "global",
      isKey: () => true,
      coverOf: (item, bound) => this.coverIn(item, bound)?.binding,
      mixesKeys: () => true,
      keyColumns: () => [...tables.values()].flatMap(({ keys }) => keys),
      tieOf: (expr, bound, question) => ties.of(expr, bound, question),
      bindTest: (test, targets, bound) => this.bindTest(test, targets, bound),
      afterPass: (bound) => {
        ties.forget();
        for (const table of tables.values()) this.tieByGuards(table, bound);
      },
    };
    this.coverage = new Coverage(scopes, goal, isView);
  }

  coverOf(item: Item): Cover | undefined {
    return this.coverIn(item, this.coverage.bound);
  }

  private coverIn(item: Item, bound: Bound): Cover | undefined {
    const table = this.standpoint.tables.get(item);
    if (!table) return undefined;
    if (table.isSecured) return { by: "row-security", columns: [], binding: UNSEEN };
    const unknown = table.tenure === "opaque" ? UNSEEN : bound.get(item, ANY_COLUMN);
    if (unknown) return { by: "unknown-text", columns: [], binding: unknown };
    const candidates = [
      ["key", table.keys.map((key) => [key]).find(([key = ""]) => bound.get(item, key))],
      ["handle", this.tiedColumns(table, bound)],
      ["every-branch", [SOME_KEY]],
    ] as const;
    for (const [by, columns] of candidates) {
      const [column = ""] = columns ?? [];
      const binding = columns && (by === "key" ? bound.firstOf(item, column) : bound.get(item, column));
      if (binding) return { by, columns: by === "every-branch" ? [] : columns, binding };
    }
    return undefined;
  }

  /** The columns by which each of its rows is tied to a covered one: a key of its own, or one of the other side. */
  private tiedColumns(table: TenantTable, bound: Bound): readonly string[] | undefined {
    const { item } = table;
    const isTied = (column: string): boolean =>
      column !== SOME_KEY && !!bound.get(item, column)?.tie && !this.pointsAtSharedRow(table, column, bound);
    const tied = bound.columnsOf(item).filter(isTied);
    if (tied.length === 0) return undefined;
    const namesRow = (column: string): boolean =>
      table.mayHoldParent(column) && bound.get(item, column)?.tie === TIE.row;
    const link = tied.find((column) => table.holdsOwnedId(column) || namesRow(column));
    if (link !== undefined) return [link];
    if (table.tenure === "global" && !this.standpoint.followsGlobal) return undefined;
    const isPicked = (handle: readonly string[]): boolean =>
      handle.every((column) => bound.get(item, column)) && handle.some((column) => tied.includes(column));
    return table.handles.find(isPicked) ?? (this.holdAnothersHandle(table, tied, bound) ? tied : undefined);
  }

  /** Every tenant's rows may refer to a row that all of them share. */
  private pointsAtSharedRow({ item, ownership, uniqueKeys }: TenantTable, column: string, bound: Bound): boolean {
    const { scopes, tables } = this.standpoint;
    if (!ownership?.keys.length || uniqueKeys.some((key) => key.join() === column)) return false;
    const others = bound.get(item, column)?.values.flatMap((value) => certainColumn(value, scopes)?.item ?? []) ?? [];
    return others.some(
      (other) =>
        other !== item && tables.get(other)?.keys.some((key) => bound.firstOf(other, key)?.values.some(isNullTest)),
    );
  }

  private holdAnothersHandle({ item, tenure }: TenantTable, columns: readonly string[], bound: Bound): boolean {
    const { scopes, tables } = this.standpoint;
    const others = columns.flatMap((column) => {
      const [only, other] = bound.get(item, column)?.values ?? [];
      return (only && !other && certainColumn(only, scopes)) || [];
    });
    return (
      tenure !== "global" &&
      others.some((first) => {
        const table = tables.get(first.item);
        const isHeld = (name: string): boolean => others.some((each) => each.item === first.item && each.name === name);
        return table?.tenure === "owned" && table.handles.some((handle) => handle.length > 1 && handle.every(isHeld));
      })
    );
  }

  private tieFrom(item: Item, column: string, bound: Bound): Tie {
    const table = this.standpoint.tables.get(item);
    // What an INSERT returns is the rows that it was given.
    if (!table || !(item.block.node.kind === "insert" || this.coverIn(item, bound))) return TIE.none;
    if (table.tenure === "global") return TIE.value;
    const mayBeHandle = table.tenure === "opaque" || column === ANY_COLUMN || table.keys.includes(column);
    return mayBeHandle || table.isHandle(column) ? TIE.row : TIE.value;
  }

  private bindTest(test: Call | Opaque, targets: readonly Item[], bound: Bound): void {
    for (const operand of test.kind === "call" ? test.args : test.operands) {
      const { items = [], name = "" } = columnIn(operand, this.standpoint.scopes) ?? {};
      for (const item of items.filter((each) => targets.includes(each))) {
        const table = this.standpoint.tables.get(item);
        // A function that is asked about the tenant or the row, such as `is_member(org_id)`, may be the check.
        const isAsked = test.kind === "call" && (table?.keys.includes(name) || table?.holdsOwnedId(name));
        if (isAsked || (table && isNullTest(test) && readsSharedRows(table, name)))
          bound.set(item, name, { values: [test], isMany: true, tie: isAsked ? TIE.value : TIE.none });
      }
    }
  }

  /** `visit_id = $1` is as good as a join to the scoped visit with `id = $1`, if the statement cannot do without that. */
  private tieByGuards({ item, tenure }: TenantTable, bound: Bound): void {
    const { scopes, tables } = this.standpoint;
    if (tenure !== "owned" || tables.size === 1 || this.coverIn(item, bound)) return;
    const nameOf = (owner: Item, column: string): string | undefined => {
      const [only, other] = bound.get(owner, column)?.values ?? [];
      return only && !other && only.kind !== "literal" ? valueName(only, scopes) : undefined;
    };
    const guards = memo(this.guards, item.block, () => guardsOf(item.block, scopes));
    const checked = guards
      .filter((guard) => this.coverIn(guard, bound))
      .flatMap((guard) => this.valuesPicking(guard, bound).map((value) => valueName(value, scopes)));
    for (const column of bound.columnsOf(item)) {
      const [name, binding] = [nameOf(item, column), bound.get(item, column)];
      const isChecked = name !== undefined && name !== ANONYMOUS && checked.includes(name);
      if (binding && isChecked) bound.set(item, column, { ...binding, tie: TIE.value });
    }
  }

  private valuesPicking(item: Item, bound: Bound): readonly Expr[] {
    const table = this.standpoint.tables.get(item);
    return bound
      .columnsOf(item)
      .filter((column) => table?.isHandle(column))
      .map((column) => bound.firstOf(item, column))
      .flatMap((binding) => (binding && !binding.isMany ? binding.values : []));
  }
}

/** Rows whose key is null belong to every tenant, unless another key must name one. They may be read, and not changed. */
function readsSharedRows({ item, keys }: TenantTable, column: string): boolean {
  const { table } = item.source;
  const isRequired = (key: string): boolean => key !== column && !!table && !!columnOf(table, key)?.isNotNull;
  return keys.includes(column) && !keys.some(isRequired) && !item.block.targets.includes(item);
}
