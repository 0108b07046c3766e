import type { Nesting } from "../../source/snippet.ts";
import type {
  Assignment,
  ColumnRef,
  Cte,
  Expr,
  FromItem,
  Join,
  Modification,
  Name,
  Query,
  TableRef,
} from "../../syntax/ast.ts";
import { isPostgres } from "../../syntax/dialect.ts";
import { isAggregate } from "../../syntax/shape.ts";
import type { QueryStatement } from "../../syntax/statement.ts";
import { conjunctsOf, contains, operandsOf } from "../../syntax/walk.ts";
import { shardingIn, type Database } from "../database.ts";
import { hasColumn } from "./columns.ts";
import { Resolver } from "./resolve.ts";
import type {
  Block,
  Clause,
  ExistsUse,
  Item,
  JoinedItems,
  Membership,
  Reference,
  Relation,
  Scope,
  Scopes,
  Test,
  Use,
} from "./scope.ts";

/** The CTEs in view, by exact name. */
type Ctes = ReadonlyMap<string, Item["source"]>;

const FUNCTION: Item["source"] = { kind: "function" };
/** Stands for the CTEs that unknown text defines. */
const ANY_CTE = "";
/** Plurals that name one row of several values. */
const ONE_ROW_PLURAL =
  /(param(eter)?|arg|var|input|const(ant)?|setting|option|filter|bound|limit|total|count|stat|date|value)s$/;

/** Builds each block's scope, then resolves every name in the statement. */
export function buildScopes(statement: QueryStatement, database: Database, nesting: Nesting): Scopes {
  const builder = new Builder(database);
  const root = builder.query(statement.query, undefined, new Map());
  const { references, relations, exists, memberships, tests, joinAliases } = builder;
  const resolver = new Resolver({ dialect: database.dialect, routine: statement.routine, nesting, joinAliases });
  const isBare = ({ node }: Use): boolean => node.kind === "column" && node.qualifier.length === 0;
  for (const pass of [false, true]) {
    for (const use of root.uses)
      if (isBare(use) === pass && !references.has(use.node)) references.set(use.node, resolver.resolve(use));
  }
  return { root, relations, references, exists, memberships, tests };
}

function isTest(node: Expr): boolean {
  if (node.kind === "opaque") return node.operator === "case";
  return node.kind === "comparison" || node.kind === "in" || node.kind === "or";
}

class Builder {
  readonly references = new Map<Expr, Reference>();
  readonly relations = new Map<Query, Relation>();
  readonly exists: ExistsUse[] = [];
  readonly memberships: Membership[] = [];
  readonly tests: Test[] = [];
  readonly joinAliases = new Map<string, readonly Item[]>();
  private readonly blocks: Block[] = [];
  private readonly uses: Use[] = [];
  private readonly database: Database;

  constructor(database: Database) {
    this.database = database;
  }

  query(query: Query, outer: Scope | undefined, inherited: Ctes, recursive?: Cte): Relation {
    const [firstBlock, firstUse] = [this.blocks.length, this.uses.length];
    let ctes = this.withCtes(query.ctes, outer, inherited);
    const branches: Block[] = [];
    if (query.kind === "set") {
      for (const [index, branch] of query.branches.entries()) {
        const relation = this.query(branch, outer, ctes, index === 0 ? recursive : undefined);
        branches.push(...relation.branches);
        if (recursive && index === 0)
          ctes = new Map(ctes).set(recursive.name.exact, {
            kind: "query",
            relation,
            columnNames: recursive.columns,
            isRecursion: true,
          });
      }
    } else {
      branches.push(this.block(query, outer, ctes));
    }
    const relation = { query, branches, blocks: this.blocks.slice(firstBlock), uses: this.uses.slice(firstUse) };
    this.relations.set(query, relation);
    return relation;
  }

  private withCtes(own: readonly Cte[], outer: Scope | undefined, inherited: Ctes): Ctes {
    if (own.length === 0) return inherited;
    const ctes = new Map(inherited);
    // Under RECURSIVE, PostgreSQL lets a CTE read a later one.
    if (isPostgres(this.database.dialect))
      for (const cte of own.slice(1)) if (cte.recursive) ctes.set(cte.name.exact, FUNCTION);
    for (const cte of own) {
      const relation = this.query(cte.query, outer, ctes, cte.recursive ? cte : undefined);
      if (relation.branches[0]?.isOpen && cte.name.dynamic) ctes.set(ANY_CTE, FUNCTION);
      ctes.set(cte.name.exact, { kind: "query", relation, columnNames: cte.columns, isRecursion: false });
    }
    return ctes;
  }

  private block(node: Block["node"], outer: Scope | undefined, ctes: Ctes): Block {
    const block: Block = { node, outer, items: [], joins: [], conditions: [], targets: [], isOpen: false };
    this.blocks.push(block);
    const scope = { block, items: block.items };
    const read = (clause: Clause, exprs: readonly (Expr | undefined)[]): void => {
      for (const expr of exprs) if (expr) this.expr(expr, scope, clause, ctes);
    };
    const filter = (expr: Expr | undefined): void => {
      if (expr) block.conditions.push({ expr, join: undefined });
    };
    const assign = (assignments: readonly Assignment[]): void =>
      read(
        "other",
        assignments.map(({ value }) => value),
      );

    switch (node.kind) {
      case "values":
        read("other", node.rows.flat());
        return block;
      case "select":
        for (const item of node.from) this.fromItem(item, block, ctes);
        filter(node.where);
        read("group", [...node.groupBy, ...node.extras]);
        read("order", [...node.orderBy, ...node.distinctOn]);
        read("other", [node.limit, node.offset]);
        break;
      case "insert":
        if (node.source) this.query(node.source, outer, ctes);
        block.targets.push(this.table(node.target, block, new Map()));
        assign(node.upsert?.assignments ?? []);
        read("other", [node.upsert?.where]);
        break;
      case "update":
      case "delete":
        this.modification(node, block, ctes);
        filter(node.where);
        assign(node.assignments);
        break;
      case "merge":
        block.targets.push(this.table(node.target, block, ctes));
        this.fromItem(node.source, block, ctes);
        filter(node.on);
        for (const { condition, assignments, insert } of node.actions) {
          read("other", [condition, ...(insert?.values ?? [])]);
          assign(assignments);
        }
    }
    read(
      "outputs",
      node.outputs.map(({ expr }) => expr),
    );
    read(
      "condition",
      block.conditions.map(({ expr }) => expr),
    );
    if (node.kind === "select" && node.having) {
      read("having", [node.having]);
      // What HAVING says of plain columns filters rows as WHERE does.
      for (const part of conjunctsOf(node.having)) if (!contains(part, isAggregate)) filter(part);
    }
    return block;
  }

  private modification(node: Modification, block: Block, ctes: Ctes): void {
    const { target } = node;
    const isInFrom = (item: FromItem): boolean =>
      item.kind === "join"
        ? isInFrom(item.left) || isInFrom(item.right)
        : item.kind !== "gap" && this.isTarget(item, target);
    // T-SQL names the target again in FROM. Elsewhere that makes a second copy of the table.
    const own = target && !node.from.some(isInFrom) ? this.table(target, block, ctes) : undefined;
    for (const item of node.from) this.fromItem(item, block, ctes);
    const named = [...node.deletes, ...node.assignments.flatMap(({ column }) => column.qualifier.slice(-1))];
    const unqualified = node.assignments.filter(({ column }) => column.qualifier.length === 0);
    const isWritten = (item: Item): boolean =>
      target
        ? this.isTarget(item.node, target)
        : named.some(({ key }) => key === item.name?.key) ||
          unqualified.some(({ column }) => hasColumn(item, column.name.key) !== "no");
    block.targets.push(...(own ? [own] : block.items.filter(isWritten)));
  }

  private isTarget(item: Item["node"], target: TableRef | undefined): boolean {
    if (!target || target.alias) return false;
    const byTable = item.kind === "table" && item.name.key === target.name.key;
    return item.alias
      ? item.alias.key === target.name.key || (byTable && this.database.dialect === "transactsql")
      : byTable;
  }

  private add(node: Item["node"], block: Block, name: Name | undefined, source: Item["source"]): Item {
    const item = { node, block, name: node.alias ?? name, source };
    block.items.push(item);
    return item;
  }

  private table(node: TableRef, block: Block, ctes: Ctes): Item {
    const schema = node.qualifier.at(-1);
    const name = { schema: schema?.dynamic ? undefined : schema?.key, name: node.name.key };
    const cte = node.qualifier.length === 0 ? ctes.get(node.name.exact) : undefined;
    if (cte)
      return this.add(
        node,
        block,
        node.name,
        cte.kind === "query" && node.columnAliases.length > 0 ? { ...cte, columnNames: node.columnAliases } : cte,
      );
    const table = node.name.dynamic ? undefined : this.database.catalog.find(name);
    const sharding = node.name.dynamic ? undefined : shardingIn(this.database, name);
    const isUnknownCte =
      !table && node.qualifier.length === 0 && ctes.has(ANY_CTE) && !this.database.sharding.tables.has(name.name);
    // Table or CTE, what is called `teams` has many rows.
    if (isUnknownCte && /[^s]s$/.test(name.name) && !ONE_ROW_PLURAL.test(name.name))
      return this.add(node, block, node.name, { kind: "table", name, table, sharding: undefined });
    return this.add(
      node,
      block,
      node.name,
      isUnknownCte || name.name === "dual"
        ? FUNCTION
        : { kind: "table", name, table, sharding, spellings: this.database.owners?.settings.spellings },
    );
  }

  private fromItem(node: FromItem, block: Block, ctes: Ctes): readonly Item[] {
    const before = (): Scope => ({ block, items: [...block.items] });
    switch (node.kind) {
      case "gap":
        block.isOpen = true;
        return [];
      case "table": {
        const [owner] = node.qualifier;
        const path =
          owner && /^(bigquery|redshift)$/.test(this.database.dialect ?? "") && this.isInScope(owner, before());
        if (!path) return [this.table(node, block, ctes)];
        // `FROM orders o, o.lines` unnests an array.
        const array: ColumnRef = {
          kind: "column",
          qualifier: node.qualifier,
          name: node.name,
          start: node.start,
          end: node.end,
        };
        return this.fromItem(
          { ...node, kind: "function", alias: node.alias ?? node.name, calls: [array] },
          block,
          ctes,
        );
      }
      case "derived": {
        const relation = this.query(node.query, node.lateral ? before() : block.outer, ctes);
        return [
          this.add(node, block, undefined, {
            kind: "query",
            relation,
            columnNames: node.columnAliases,
            isRecursion: false,
          }),
        ];
      }
      case "function": {
        const scope = before();
        for (const call of node.calls) this.expr(call, scope, "from", ctes);
        const [first] = node.calls;
        const key = first?.kind === "call" ? first.name.split(".").at(-1) : undefined;
        return [this.add(node, block, key === undefined ? undefined : { text: key, key, exact: key }, FUNCTION)];
      }
      case "join":
        return this.join(node, block, ctes);
    }
  }

  private isInScope(name: Name, scope: Scope | undefined): boolean {
    return (
      !!scope && (scope.items.some((item) => item.name?.key === name.key) || this.isInScope(name, scope.block.outer))
    );
  }

  private join(node: Join, block: Block, ctes: Ctes): readonly Item[] {
    const join = { node, left: this.fromItem(node.left, block, ctes), right: this.fromItem(node.right, block, ctes) };
    const items = [...join.left, ...join.right];
    block.joins.push(join);
    if (node.alias) this.joinAliases.set(node.alias.exact, items);
    if (node.on) block.conditions.push({ expr: node.on, join });
    for (const name of node.natural ? [undefined] : node.using)
      block.conditions.push({ expr: this.impliedEquality(join, name), join });
    return items;
  }

  /** The equality that USING stands for. That of NATURAL has no name, since it may be on any column. */
  private impliedEquality({ node, left, right }: JoinedItems, written: Name | undefined): Expr {
    const name = written?.dynamic ? undefined : written;
    const span = { start: node.right.start, end: node.end };
    const side = (all: readonly Item[]): ColumnRef => {
      const having = name ? all.filter((item) => hasColumn(item, name.key) === "yes") : [];
      const column: ColumnRef = {
        kind: "column",
        qualifier: [],
        name: name ?? { text: "*", key: "*", exact: "*", dynamic: true },
        ...span,
      };
      this.references.set(column, {
        kind: "column",
        items: having.length > 0 ? having : all,
        name: name?.key,
        isShown: having.length > 0,
      });
      return column;
    };
    return { kind: "comparison", operator: "=", left: side(left), right: side(right), ...span };
  }

  private expr(node: Expr, scope: Scope, clause: Clause, ctes: Ctes, parent?: Expr, isNegated = false): void {
    if (node.kind === "column" || node.kind === "star" || node.kind === "hole") {
      this.uses.push({ node, scope, clause });
      if (node.kind === "hole" && node.role === "clause") scope.block.isOpen = true;
    } else if (node.kind === "exists" || node.kind === "subquery") {
      const relation = this.query(node.query, scope, ctes);
      if (node.kind === "exists") this.exists.push({ node, scope, relation });
    } else {
      const operands = operandsOf(node);
      if (isTest(node)) this.tests.push({ node, parent, clause, isNegated });
      const negates = node.kind === "not" ? !isNegated : isNegated && (node.kind === "and" || node.kind === "or");
      for (const operand of operands) this.expr(operand, scope, clause, ctes, node, negates);
      if (node.kind !== "in" && node.kind !== "comparison") return;
      const subquery = operands.find((operand) => operand.kind === "subquery");
      const relation = subquery && this.relations.get(subquery.query);
      const left = operands.find((operand) => operand !== subquery);
      if (relation && left) this.memberships.push({ left, isIn: node.kind === "in", relation });
    }
  }
}
