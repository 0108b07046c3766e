import type { Owners } from "../../catalog/tenancy.ts";
import { primaryKeyOf } from "../../catalog/table.ts";
import type { Expr } from "../../syntax/ast.ts";
import { hasOneRowByShape, isGrouped } from "../../syntax/shape.ts";
import { withoutCasts } from "../../syntax/walk.ts";
import { insertedValues } from "../coverage/inserts.ts";
import { shortfallOf } from "../coverage/shortfall.ts";
import type { Facts, Standing } from "../facts.ts";
import { isLackedBySchema } from "../scopes/columns.ts";
import { readsOf } from "../scopes/reads.ts";
import type { Item, Reference, Scopes } from "../scopes/scope.ts";
import { Reach, type Cover, type Standpoint } from "./reach.ts";
import { TenantTable } from "./tenant-table.ts";
import { worstOf, type OwnedUse, type Verdict } from "./verdicts.ts";
import { missingInsertedKey, openConflict, parentsWritten } from "./writes.ts";

/** A column that may say whose a row is, such as `user_id` or `created_by`. */
const OWNER_COLUMN = /(id|by|user|owner|author|email)$/;
const TRIGGER_ROW = /^(new|old)\./;

/** A column, and one of the values that a statement filters it by. */
interface Filter {
  readonly column: string;
  readonly value: Expr;
}

function isGiven(value: Expr): boolean {
  return value.kind === "param" || value.kind === "hole";
}

/** `SELECT … FROM t LIMIT 1` with none of its columns, as builders write a SELECT that needs no table. */
function isStandIn(item: Item, { references }: Scopes): boolean {
  const { node, items, outer, isOpen } = item.block;
  if (node.kind !== "select" || items.length > 1 || outer || isOpen || node.where || isGrouped(node)) return false;
  const isRead = (reference: Reference): boolean => reference.kind === "column" && reference.items.includes(item);
  return hasOneRowByShape(node) && ![...references.values()].some(isRead);
}

/** Whose rows a statement can reach. */
export class Tenancy {
  /** Each use of an owned table, in the order of the text. */
  readonly uses: readonly OwnedUse[];
  readonly tables: ReadonlyMap<Item, TenantTable>;
  private readonly facts: Facts;
  private scoping: Reach | undefined;
  private picking: Reach | undefined;

  constructor(facts: Facts, owners: Owners | undefined) {
    const { database } = facts.surroundings;
    this.facts = facts;
    this.tables = new Map(
      owners && facts.tables.map((item) => [item, new TenantTable(item, owners, database, facts.rows)]),
    );
    this.uses = [...this.tables.values()]
      .filter(({ tenure, item }) => tenure === "owned" && !isStandIn(item, facts.scopes))
      .map((table) => ({ table, verdict: this.verdictOn(table) }));
  }

  /** Whether it uses an owned table, and each such use is scoped. */
  get isScoped(): boolean {
    return this.uses.length > 0 && !worstOf(this.uses);
  }

  /** The values that its scoped uses are filtered on. */
  get vouchedValues(): readonly Expr[] {
    const scoped = this.uses.filter(({ verdict }) => verdict.kind === "scoped");
    return scoped.flatMap(({ table }) => this.filtersOn(table).map(({ value }) => value)).filter(isGiven);
  }

  /** The one use to report. Whoever reads a view does the looking up. */
  get fault(): OwnedUse | undefined {
    const { surroundings, statement } = this.facts;
    if (this.isForAnotherDatabase) return undefined;
    const isLeftToReader = ({ verdict }: OwnedUse): boolean => statement.role === "view" && verdict.kind === "lookup";
    return worstOf(
      this.uses.filter((use) => !isLeftToReader(use) && surroundings.isJudged?.(use.table.item.node) !== false),
    );
  }

  /** Other services have SQL-like languages, and tables with common names. Such a string is not seen to be run. */
  private get isForAnotherDatabase(): boolean {
    const { scopes, surroundings } = this.facts;
    return surroundings.nesting !== "none" && [...scopes.references.values()].some(isLackedBySchema);
  }

  private reach(standpoint: Pick<Standpoint, "isTrusted" | "followsGlobal">): Reach {
    const { scopes, statement } = this.facts;
    return new Reach({ ...standpoint, scopes, tables: this.tables, isView: statement.role === "view" });
  }

  /** What is held to a tenant. */
  private get scoped(): Reach {
    return (this.scoping ??= this.reach({ isTrusted: (value) => this.isChecked(value), followsGlobal: false }));
  }

  /** What would be, if every id were known to be the tenant's own. */
  private get picked(): Reach {
    return (this.picking ??= this.reach({ isTrusted: () => true, followsGlobal: true }));
  }

  private standingOf(value: Expr): Standing | undefined {
    const bare = withoutCasts(value);
    return isGiven(bare) ? this.facts.surroundings.standingOf?.(bare) : undefined;
  }

  /** A trigger's row is one that its statement has already reached. */
  private isChecked(value: Expr): boolean {
    const reference = this.facts.scopes.references.get(value);
    return reference?.kind === "value" ? TRIGGER_ROW.test(reference.name) : this.standingOf(value) === "checked";
  }

  private filtersOn(table: TenantTable): Filter[] {
    const { bound } = this.scoped.coverage;
    return bound
      .columnsOf(table.item)
      .flatMap((column) =>
        (bound.firstOf(table.item, column)?.values ?? []).map((value) => ({ column, value: withoutCasts(value) })),
      );
  }

  private verdictOn(table: TenantTable): Verdict {
    const { item } = table;
    const cover = this.scoped.coverOf(item);
    if (cover?.by === "row-security") return { kind: "scoped", cover };
    const shortfall = missingInsertedKey(table, this.facts.scopes);
    if (shortfall) return { kind: "open", shortfall };
    const own = this.ownVerdict(table, cover);
    const parent = parentsWritten(table, this.facts.scopes).find(({ value }) => this.isLeftUnchecked(value));
    return parent && own.kind !== "open" && own.kind !== "chosen" ? { kind: "chosen", as: "parent", ...parent } : own;
  }

  /** The verdict on its own rows, apart from the parents that it names. */
  private ownVerdict(table: TenantTable, cover: Cover | undefined): Verdict {
    if (table.item.block.node.kind === "insert") return this.insertVerdict(table);
    return cover ? { kind: "scoped", cover } : this.unscopedVerdict(table);
  }

  /** An id from the client that this statement does not also look for, as `INSERT … SELECT … WHERE EXISTS` may. */
  private isLeftUnchecked(value: Expr): boolean {
    if (this.standingOf(value) !== "chosen") return false;
    return (
      this.tables.size === 1 ||
      ![...this.tables.values()].some(
        (table) => this.filtersOn(table).length > 0 && !table.item.block.targets.includes(table.item),
      )
    );
  }

  private insertVerdict(table: TenantTable): Verdict {
    const { scopes, surroundings } = this.facts;
    const columns = openConflict(table, scopes, surroundings.database.dialect);
    const isOwn = (column: string): boolean => {
      const values = insertedValues(table.item, column, scopes);
      return values.length > 0 && values.every((value) => this.scoped.coverage.valueOf(value)?.tie);
    };
    return !columns || columns.some(isOwn) ? { kind: "inserted" } : { kind: "upsert", columns };
  }

  private unscopedVerdict(table: TenantTable): Verdict {
    const { item, ownership } = table;
    const { scopes } = this.facts;
    const pick = this.picked.coverOf(item);
    if (!pick) {
      const unbound = (ownership?.keys ?? []).map((key) => [key]);
      return { kind: "open", shortfall: shortfallOf(item, unbound, this.scoped.coverage.bound, scopes) };
    }
    const chosen = this.chosenId(table);
    if (chosen) return { kind: "chosen", as: "row", column: chosen.column, value: chosen.value };
    const given = this.filtersOn(table).filter(({ value }) =>
      readsOf(value, scopes).every(({ kind }) => kind !== "column"),
    );
    const isGivenWhole = (columns: readonly string[]): boolean =>
      columns.every((each) => given.some(({ column }) => column === each));
    const singles = given.filter(({ column }) => table.isHandle(column)).map(({ column }) => [column]);
    const direct = [...singles, ...table.handles].find(isGivenWhole);
    const at = given.find(({ column }) => direct?.includes(column))?.value;
    return { kind: "lookup", columns: direct ?? pick.columns, isDirect: !!direct, at };
  }

  /**
   * A token or a name that the client gives is its own proof, or is public, so only an id counts. And where the statement
   * also asks for something such as the caller's own id, that may be the check.
   */
  private chosenId(table: TenantTable): Filter | undefined {
    const primary = primaryKeyOf(table.item.source.table) ?? ["id"];
    const isId = (column: string): boolean =>
      table.holdsOwnedId(column) || (primary.includes(column) && column.endsWith("id"));
    const isChosen = ({ value }: Filter): boolean => this.standingOf(value) === "chosen";
    const chosen = this.filtersOn(table).find((filter) => isId(filter.column) && isChosen(filter));
    const mayBeCheck = (filter: Filter): boolean =>
      filter.value.kind !== "literal" &&
      (isChosen(filter) ? isSecret(filter) : OWNER_COLUMN.test(filter.column) || isSecret(filter));
    return chosen && ![...this.tables.values()].flatMap((each) => this.filtersOn(each)).some(mayBeCheck)
      ? chosen
      : undefined;
  }
}

function isSecret({ column }: Filter): boolean {
  return /token|secret|hash|password|key$/.test(column);
}
