import { groupedBy } from "../../source/group-by.ts";
import type { Expr, Junction } from "../../syntax/ast.ts";
import { conjunctsOf, withoutCasts } from "../../syntax/walk.ts";
import { wouldJoin } from "../joins/foreign-keys.ts";
import {
  ANONYMOUS,
  certainColumn,
  columnIn,
  conjunctsBehind,
  isNeverTrue,
  readsOf,
  valueName,
  type Column,
} from "../scopes/reads.ts";
import { type Item, type Reference, type Scopes } from "../scopes/scope.ts";
import { Partition } from "./partition.ts";

/** A FROM item, a side of an EXISTS, the outer row, or a named value. */
export type Node = Item | string;

/** One condition's references, each with the nodes that it may belong to. */
export type Link = readonly (readonly Node[])[];

export interface LinkRules {
  readonly scopes: Scopes;
  /** Undefined for an item that is no part of the graph. */
  readonly nodeOf: (item: Item) => Node | undefined;
  /** The nodes that an unknown reference may belong to. */
  readonly anyNode: readonly Node[];
  /** The node for the rows of a statement around this one. */
  readonly outerNode?: Node;
  /** Whether equality of this column with another like it says nothing of which rows belong together. */
  isWeak(column: Column): boolean;
  /** Whether a column that may belong to several nodes is given to the innermost. */
  readonly prefersInnermost?: boolean;
}

/** Two columns that equal the time are filtered alike, as by one literal. */
const CLOCK = /\b(now|current_(date|time|timestamp)|localtime(stamp)?|curdate|getdate|sysdate)\(/;

interface ValueEquality {
  readonly column: Expr;
  readonly value: string;
  /** The derived table or CTE that it is inside, and which stands for the column outside. */
  readonly holder?: Item;
}

function equatedSides(expr: Expr): readonly Expr[] {
  if (expr.kind === "comparison" && expr.operator === "=") return [expr.left, expr.right];
  return expr.kind === "in" && expr.list.length === 1 ? [expr.left, ...expr.list] : [];
}

/** A condition of the form `column = value`. */
export function valueEquality(expr: Expr, scopes: Scopes): ValueEquality | undefined {
  const sides = equatedSides(expr);
  const column = sides.find((side) => columnIn(withoutCasts(side), scopes));
  const other = sides.find((side) => side !== column);
  const value = column && other && valueName(other, scopes);
  return column && value !== undefined ? { column, value } : undefined;
}

/** `(a, b) = ($1, $2)` holds two. */
function valueEqualities(expr: Expr, scopes: Scopes): ValueEquality[] {
  const [left, right] = expr.kind === "comparison" ? [expr.left, expr.right] : [];
  const pairs =
    left?.kind === "row" && right?.kind === "row"
      ? left.items.map((item, index) => ({ ...expr, left: item, right: right.items[index] ?? item }))
      : [expr];
  return pairs.map((pair) => valueEquality(pair, scopes)).filter((equality) => equality !== undefined);
}

/** The parameters and variables that a derived table or CTE is filtered by. */
function parametersInside(holder: Item, scopes: Scopes): ValueEquality[] {
  if (holder.source.kind !== "query") return [];
  const equalities = conjunctsBehind(holder.source.relation).flatMap((expr) => valueEqualities(expr, scopes));
  return equalities.filter(({ value }) => /^[:@]/.test(value)).map((equality) => ({ ...equality, holder }));
}

/** Joins the nodes that conditions read together. */
export class Links {
  readonly partition: Partition<Node>;
  /** Links with a reference that may belong to several nodes. */
  readonly doubtful: Link[] = [];
  /** The ORs whose unbracketed AND branches were not taken at their word. */
  readonly escapes: Junction[] = [];
  private readonly rules: LinkRules;

  constructor(rules: LinkRules, partition: Partition<Node> = new Partition()) {
    this.rules = rules;
    this.partition = partition;
  }

  linkOf(references: readonly Reference[]): Node[][] {
    const { nodeOf, anyNode, outerNode, prefersInnermost } = this.rules;
    const link = new Map<unknown, Node[]>();
    for (const reference of references) {
      if (reference.kind === "unknown")
        link.set(reference.name, reference.isOfOuterRow && outerNode ? [outerNode] : [...anyNode]);
      if (reference.kind !== "column") continue;
      const nodes = [...new Set(reference.items.slice(0, prefersInnermost ? 1 : undefined).map(nodeOf))].filter(
        (node) => node !== undefined,
      );
      if (nodes.length > 0)
        link.set(nodes.length === 1 ? nodes[0] : `${reference.name} ${reference.items[0]?.node.start}`, nodes);
    }
    return [...link.values()];
  }

  add(link: Link): void {
    if (link.length < 2) return;
    this.partition.join(link.flatMap((nodes) => (nodes.length === 1 ? nodes : [])));
    if (link.some((nodes) => nodes.length > 1)) this.doubtful.push(link);
  }

  /** Adds conditions that all hold, together with those inside any derived tables and CTEs among `items`. */
  addConditions(conditions: readonly Expr[], items: readonly Item[] = []): void {
    const conjuncts = conditions.flatMap(conjunctsOf);
    const escaping: Junction[] = [];
    for (const expr of conjuncts) {
      if (expr.kind === "or") for (const branch of expr.operands) if (!isBare(branch)) this.addConditions([branch]);
      // `link AND x OR y` loses its link. Any other OR links all that it reads.
      if (expr.kind === "or" && expr.operands.some((branch) => isBare(branch) && this.hasLink(branch)))
        escaping.push(expr);
      else if (!this.isWeakEquality(expr)) this.add(this.linkOf(readsOf(expr, this.rules.scopes)));
    }
    this.addSharedValues(conjuncts, items);
    for (const or of escaping) this.addEscapingOr(or);
  }

  private hasLink({ operands }: Junction): boolean {
    const { scopes } = this.rules;
    const values = operands
      .flatMap((expr) => valueEquality(expr, scopes)?.value ?? [])
      .filter((value) => value.startsWith(":"));
    return (
      new Set(values).size < values.length || operands.some((expr) => this.linkOf(readsOf(expr, scopes)).length > 1)
    );
  }

  private addEscapingOr(or: Junction): void {
    this.escapes.push(or);
    this.partition.joinWhereAllAgree(
      or.operands.filter((branch) => !isNeverTrue(branch)),
      (branch, copy) => {
        const links = new Links(this.rules, copy);
        if (isBare(branch)) links.addConditions([branch]);
        for (const link of links.doubtful) copy.join(link.flat());
      },
    );
  }

  private isWeakEquality(expr: Expr): boolean {
    return (
      expr.kind === "comparison" && expr.operator === "=" && [expr.left, expr.right].every((side) => this.isWeak(side))
    );
  }

  private isWeak(expr: Expr): boolean {
    const reference = columnIn(withoutCasts(expr), this.rules.scopes);
    const name = reference?.name;
    return !!reference && name !== undefined && reference.items.every((item) => this.rules.isWeak({ item, name }));
  }

  /** Columns that equal one parameter equal each other, also where one is inside an item. */
  addSharedValues(conjuncts: readonly Expr[], items: readonly Item[] = []): void {
    const { scopes } = this.rules;
    const equalities = [
      ...conjuncts.flatMap((expr) => valueEqualities(expr, scopes)),
      ...items.flatMap((item) => parametersInside(item, scopes)),
    ];
    for (const [value, group] of groupedBy(equalities, ({ value }) => value)) {
      if (group.length < 2 || group.every(({ column }) => this.isWeak(column))) continue;
      const holders = group.flatMap(({ holder }) => (holder ? [[holder]] : []));
      const columns = group.flatMap(({ column, holder }) => (holder ? [] : column));
      if (holders.length === 0 && (value === ANONYMOUS || value.startsWith("'") || CLOCK.test(value)))
        this.addLookalikes(columns.filter((column) => !this.isWeak(column)));
      else this.add([...holders, ...this.linkOf(columns.flatMap((column) => readsOf(column, scopes)))]);
    }
  }

  /** Two `?`, or two equal literals, are taken as one value only on columns that a join would compare. */
  private addLookalikes(exprs: readonly Expr[]): void {
    const { scopes, nodeOf } = this.rules;
    const columns = exprs.flatMap((expr) => {
      const reference = columnIn(withoutCasts(expr), scopes);
      const inner = reference?.items.filter(({ block }) => block === reference.items[0]?.block) ?? [];
      return certainColumn(expr, scopes) ?? inner.map((item) => ({ item, name: reference?.name ?? "" }));
    });
    for (const [index, a] of columns.entries()) {
      for (const b of columns.slice(0, index)) {
        const nodes = [nodeOf(a.item), nodeOf(b.item)].filter((node) => node !== undefined);
        if (nodes[0] !== nodes[1] && wouldJoin(a, b)) this.partition.join(nodes);
      }
    }
  }

  /** The OR that would link the nodes if its branches were bracketed, with the conjunct that does the linking. */
  escapeBetween(isHere: (node: Node) => boolean, isThere: (node: Node) => boolean): Escape | undefined {
    const links = (expr: Expr): boolean => {
      const nodes = this.linkOf(readsOf(expr, this.rules.scopes)).flatMap((each) => (each.length === 1 ? each : []));
      return nodes.some(isHere) && nodes.some(isThere);
    };
    for (const or of this.escapes) {
      const escape = findEscape(or, links);
      if (escape) return escape;
    }
    return undefined;
  }
}

export function isBare(branch: Expr): branch is Junction & { bare: true } {
  return branch.kind === "and" && !!branch.bare;
}

/** An OR with a condition in one branch that was meant for all. */
export interface Escape {
  readonly or: Junction;
  readonly branch: Junction;
  readonly kept: Expr;
}

export function findEscape(or: Junction, isKept: (conjunct: Expr) => boolean): Escape | undefined {
  for (const branch of or.operands.filter(isBare)) {
    const kept = branch === or.operands[0] ? branch.operands.findLast(isKept) : branch.operands.find(isKept);
    if (kept) return { or, branch, kept };
  }
  return undefined;
}
