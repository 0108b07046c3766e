import type { Nesting } from "../../source/snippet.ts";
import type { ColumnRef, Name } from "../../syntax/ast.ts";
import { isMysql, isPostgres, type Dialect } from "../../syntax/dialect.ts";
import type { Routine } from "../../syntax/statement.ts";
import { hasColumn, starItems, type Presence } from "./columns.ts";
import { scopeChain, type Item, type Reference, type Scope, type Use } from "./scope.ts";

/** The rows that an upsert, a trigger or an OUTPUT clause names without declaring them. */
const IMPLICIT_ROWS = new Set(["excluded", "new", "old", "inserted", "deleted"]);
const WITH_STRUCTS: readonly Dialect[] = ["bigquery", "redshift", "snowflake"];
const SHORT_ALIAS = /^[a-z]{1,2}\d*$/;

interface NameContext {
  readonly dialect: Dialect | undefined;
  readonly routine: Routine | undefined;
  readonly nesting: Nesting;
  /** The aliases of bracketed joins, as in `(a JOIN b) AS j`. */
  readonly joinAliases: ReadonlyMap<string, readonly Item[]>;
}

function column(items: readonly Item[], name: Name, isShown: boolean): Reference {
  return { kind: "column", items, name: name.dynamic ? undefined : name.key, isShown };
}

/** Resolves names. Qualified ones go first: `m.tenant_id` shows that `m` has that column, schema or no schema. */
export class Resolver {
  private readonly context: NameContext;
  private readonly shown = new Map<Item, Set<string>>();

  constructor(context: NameContext) {
    this.context = context;
  }

  resolve({ node, scope, clause }: Use): Reference {
    if (node.kind === "hole") return { kind: "unknown", name: node.name, isUndeclared: false };
    if (node.kind === "column") {
      const { dialect, nesting } = this.context;
      // T-SQL's CONTAINSTABLE and OPENROWSET take a table's name as an argument.
      const mayNameAnything =
        (clause === "from" && dialect === "transactsql") || (clause === "condition" && nesting === "possible");
      const reference = node.qualifier.length > 0 ? this.qualified(node, scope) : this.bare(node.name, scope, clause);
      return mayNameAnything && reference.kind === "unknown" ? { ...reference, isUndeclared: false } : reference;
    }
    const last = node.qualifier.at(-1);
    const items = last ? this.named(last, undefined, scope) : starItems(scope.block, []);
    return last && items.length === 0
      ? this.undeclared(last, last, scope)
      : { kind: "column", items, name: undefined, isShown: true };
  }

  private named(name: Name, schema: Name | undefined, scope: Scope): readonly Item[] {
    for (const { items } of scopeChain(scope)) {
      const named = items.filter(
        (item) =>
          item.name?.exact === name.exact || (item.name?.key === name.key && (name.dynamic || item.name.dynamic)),
      );
      const inSchema = named.filter(
        ({ source }) => !schema || source.kind !== "table" || (source.name.schema ?? schema.key) === schema.key,
      );
      if (inSchema.length > 0) return inSchema;
    }
    return this.context.joinAliases.get(name.exact) ?? [];
  }

  private qualified({ qualifier, name }: ColumnRef, scope: Scope): Reference {
    const [first = name, field = name] = qualifier;
    const items = this.named(qualifier.at(-1) ?? first, qualifier.at(-2), scope);
    const [only] = items;
    if (only && items.length === 1) this.shown.set(only, (this.shown.get(only) ?? new Set<string>()).add(name.key));
    if (only) return column(items, name, items.length === 1);
    // `t.address.city` and `address.city` read a field of a column.
    const owners = this.named(first, undefined, scope);
    if (owners.length > 0) return column(owners, field, true);
    const reference = this.undeclared(first, name, scope);
    const hasStructs = this.mayBeStruct(first, scope);
    const holders = scopeChain(scope).flatMap((each) =>
      each.items.filter(
        (item) => hasColumn(item, first.key) === "yes" || (hasStructs && hasColumn(item, first.key) === "maybe"),
      ),
    );
    return reference.kind === "unknown" && holders.length > 0 && !first.dynamic
      ? column(holders, first, false)
      : reference;
  }

  /** SQL of no known dialect that is not seen to be run may be for any engine, and many of those have structs. */
  private mayBeStruct({ key }: Name, scope: Scope): boolean {
    const { dialect, nesting } = this.context;
    if (dialect) return WITH_STRUCTS.includes(dialect);
    const isTableName = scopeChain(scope).some(({ items }) =>
      items.some(({ node }) => node.kind === "table" && node.name.key === key),
    );
    return nesting === "possible" && !isTableName && !SHORT_ALIAS.test(key);
  }

  private undeclared(qualifier: Name, name: Name, scope: Scope): Reference {
    const path = `${qualifier.key}.${name.key}`;
    const isUpsertRow =
      scopeChain(scope).some(({ block }) => block.node.kind === "insert") &&
      !isPostgres(this.context.dialect) &&
      this.context.dialect !== "sqlite";
    const isVariable = !!this.context.routine?.variables.has(qualifier.key);
    const isReturnedRow = scopeChain(scope).some(
      ({ block: { node } }) => "rowAliases" in node && node.rowAliases?.some(({ key }) => key === qualifier.key),
    );
    if (
      isVariable ||
      isUpsertRow ||
      isReturnedRow ||
      IMPLICIT_ROWS.has(qualifier.key) ||
      /^(nextval|currval)$/.test(name.key)
    )
      return { kind: "value", name: path };
    const mayBeDeclared = scopeChain(scope).some(
      ({ block, items }) =>
        block.isOpen ||
        items.some(
          (item) =>
            item.name?.dynamic ||
            (item.node.kind === "table" && item.node.name.dynamic) ||
            (item.source.kind === "function" && !item.node.alias),
        ),
    );
    return {
      kind: "unknown",
      name: path,
      isUndeclared: !mayBeDeclared && !qualifier.dynamic && this.context.nesting !== "likely",
      isOfOuterRow: !mayBeDeclared && !qualifier.dynamic && this.context.nesting === "likely",
    };
  }

  private presence(item: Item, name: Name): Presence {
    if (name.dynamic) return "maybe";
    if (this.shown.get(item)?.has(name.key)) return "yes";
    const presence = hasColumn(item, name.key);
    // An item's own name stands for a function's only column, or for a whole row.
    if (item.node.kind === "function" && item.name?.exact === name.exact) return "yes";
    return presence === "no" && item.name?.exact === name.exact ? "maybe" : presence;
  }

  private alias(
    name: Name,
    { block: { node }, items }: Scope,
    clause: Use["clause"],
    isColumn: boolean,
  ): Reference | undefined {
    const output = node.kind === "select" ? node.outputs.find(({ alias }) => alias?.key === name.key) : undefined;
    if (!output || clause === "outputs" || clause === "from") return undefined;
    const { dialect } = this.context;
    // Where another table may have a column of that name, an alias of a plain column says nothing certain.
    const isUnrivalled = items.length === 1 || items.every((item) => this.presence(item, name) === "no");
    const isInWhere =
      clause === "condition" &&
      (isPostgres(dialect) ? dialect === "redshift" : !isMysql(dialect)) &&
      (output.expr.kind !== "column" || (dialect === "sqlite" && isUnrivalled));
    const applies =
      clause === "order" ||
      (clause === "having" && isMysql(dialect)) ||
      (!isColumn && (clause !== "condition" || isInWhere));
    return applies ? { kind: "alias", output } : undefined;
  }

  private bare(name: Name, scope: Scope, clause: Use["clause"]): Reference {
    const { routine, nesting } = this.context;
    const isVariable = !!routine?.variables.has(name.key);
    if (isVariable && !routine?.columnsFirst) return { kind: "value", name: name.key };
    const chain = scopeChain(scope);
    const possible: Item[] = [];
    for (const each of chain) {
      const having = each.items.filter((item) => this.presence(item, name) === "yes");
      const alias = each === scope ? this.alias(name, scope, clause, having.length > 0) : undefined;
      if (alias) return alias;
      if (having.length > 0) return column([...possible, ...having], name, possible.length === 0);
      if (each.block.isOpen) return { kind: "unknown", name: name.key, isUndeclared: false };
      possible.push(...each.items.filter((item) => this.presence(item, name) === "maybe"));
    }
    if (isVariable || (name.doubleQuoted && possible.length === 0)) return { kind: "value", name: name.key };
    // No table is known to have it. The schema may be stale, so it may belong to any.
    const items = chain.flatMap((each) =>
      each.items.filter((item) => item.source.kind !== "query" || possible.includes(item)),
    );
    return items.length > 0 && !(nesting === "likely" && possible.length === 0)
      ? column(items, name, false)
      : { kind: "unknown", name: name.key, isUndeclared: false };
  }
}
