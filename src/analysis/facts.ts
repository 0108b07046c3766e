import type { FileKind } from "../source/file-kind.ts";
import type { Nesting, Remark } from "../source/snippet.ts";
import type { Expr, Span } from "../syntax/ast.ts";
import type { QueryStatement } from "../syntax/statement.ts";
import type { Database } from "./database.ts";
import { Equalities } from "./predicates/equalities.ts";
import { RowCounts } from "./predicates/row-count.ts";
import { buildScopes } from "./scopes/build-scopes.ts";
import { isTable, type Block, type Scopes, type TableItem } from "./scopes/scope.ts";
import { shardedTables, type ShardedTable } from "./sharding/sharded-tables.ts";
import { Tenancy } from "./tenancy/tenancy.ts";
import type { OwnedUse } from "./tenancy/verdicts.ts";

/**
 * `chosen`: it comes straight from the request, and nothing in its function could have checked it. `checked`: earlier
 * in its function a scoped query filtered on it, or returned it.
 */
export type Standing = "chosen" | "checked";

/** What surrounds a statement, beyond its own text. */
export interface Surroundings {
  readonly database: Database;
  readonly fileKind: FileKind;
  readonly nesting: Nesting;
  /** It is one of several texts that its expression can make. */
  readonly isVariant: boolean;
  readonly variants?: readonly { readonly text: string }[];
  /** Whether another of those texts lacks this part. */
  isOptional?(span: Span): boolean;
  /** A helper makes this text where a value is absent, which this caller's may never be. */
  readonly isFallback?: boolean | undefined;
  /** The library that runs it makes one object of the rows that a join repeats. */
  readonly foldsRepeats?: boolean | undefined;
  /** Another of those texts starts at the same place, and has another `where`, or one that this one lacks. */
  hasFilteredVariant?(where: Span | undefined): boolean;
  /** A library's methods build it, so each hole keeps to its clause. */
  readonly isBuilt?: boolean;
  remarkOn?(span: Span): Remark | undefined;
  /** False for text that a library adds by itself. */
  isJudged?(span: Span): boolean;
  /** Whether this text is put together from several strings, of which a condition may choose one. */
  isSpliced?(span: Span): boolean;
  /** What the code around it shows of one of its parameters or holes. */
  standingOf?(value: Expr): Standing | undefined;
}

/** What is known of one query. Each fact is derived once, when first asked for. */
export class Facts {
  readonly statement: QueryStatement;
  readonly surroundings: Surroundings;
  readonly scopes: Scopes;
  readonly rows: RowCounts;
  private knownSharded: readonly ShardedTable[] | undefined;
  private knownTenancy: Tenancy | undefined;
  private knownEqualities: Equalities | undefined;

  constructor(statement: QueryStatement, surroundings: Surroundings) {
    this.statement = statement;
    this.surroundings = surroundings;
    this.scopes = buildScopes(statement, surroundings.database, surroundings.nesting);
    this.rows = new RowCounts(this.scopes);
  }

  get blocks(): readonly Block[] {
    return this.scopes.root.blocks;
  }

  /** Every use of a stored table, in the order of the text. */
  get tables(): TableItem[] {
    return this.blocks.flatMap(({ items }) => items.filter(isTable)).sort((a, b) => a.node.start - b.node.start);
  }

  get shardedTables(): readonly ShardedTable[] {
    return (this.knownSharded ??= shardedTables(this.scopes, this.statement.role === "view"));
  }

  get tenancy(): Tenancy {
    return (this.knownTenancy ??= new Tenancy(this, this.surroundings.database.owners));
  }

  /** Whether it is the statement's job to keep to one tenant. */
  get mustBeScoped(): boolean {
    const { database, fileKind } = this.surroundings;
    return !!database.owners && !database.owners.settings.isExempt && fileKind === "other" && this.mustRoute;
  }

  get tenantFault(): OwnedUse | undefined {
    return this.mustBeScoped ? this.tenancy.fault : undefined;
  }

  get equalities(): Equalities {
    return (this.knownEqualities ??= new Equalities(this.scopes));
  }

  /** Whether it is the statement's job to say which shard it goes to. A policy runs inside another statement. */
  get mustRoute(): boolean {
    return this.statement.role !== "policy";
  }
}
