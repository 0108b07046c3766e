import { memo } from "../../source/memo.ts";
import type { Expr } from "../../syntax/ast.ts";
import {
  ANY_COLUMN,
  TIE,
  valueOf,
  weakestTie,
  type Binding,
  type Bound,
  type Question,
  type Tie,
} from "../predicates/bindings.ts";
import { originsAt, originsOf, type Origin } from "../scopes/columns.ts";
import { columnIn } from "../scopes/reads.ts";
import type { Block, Item, Relation } from "../scopes/scope.ts";

/** Functions whose rows are their arguments, taken apart. */
const EXPANDER = /^(pg_catalog\.)?(unnest|generate_|jsonb?_|string_|regexp_|openjson|flatten)/;

interface TieSources {
  /** How a table's column is tied, now that this much is bound. */
  ofTable(item: Item, column: string, bound: Bound): Tie;
  /** Whether a value that reads no column counts as the tenant's own. */
  isTrusted(value: Expr): boolean;
}

function strongest(bindings: readonly (Binding | undefined)[]): Binding | undefined {
  return bindings.reduce((best, each) => ((each?.tie ?? TIE.none) > (best?.tie ?? TIE.none) ? each : best), undefined);
}

/** Follows values back to scoped rows, through subqueries, CTEs and table functions. */
export class Ties {
  private readonly sources: TieSources;
  private derived = new Map<Item, Map<string, Binding | undefined>>();

  constructor(sources: TieSources) {
    this.sources = sources;
  }

  /** Call it when more may have been bound. */
  forget(): void {
    this.derived = new Map();
  }

  /** For an expression without operands. */
  of(expr: Expr, bound: Bound, question: Question): Binding | undefined {
    const reference = question.scopes.references.get(expr);
    if (reference?.kind === "column")
      return strongest(
        reference.items.map((item) => this.ofColumn(item, reference.name ?? ANY_COLUMN, expr, bound, question)),
      );
    if (expr.kind !== "subquery" && expr.kind !== "exists")
      return this.sources.isTrusted(expr) ? { values: [expr], isMany: false, tie: TIE.value } : undefined;
    const relation = question.scopes.relations.get(expr.query);
    return relation && this.ofRelation(relation, outputsOf, expr, bound, question);
  }

  private ofColumn(item: Item, column: string, expr: Expr, bound: Bound, question: Question): Binding | undefined {
    const { source } = item;
    const known = bound.get(item, column);
    if (source.kind === "table")
      return strongest([known, { values: [expr], isMany: true, tie: this.sources.ofTable(item, column, bound) }]);
    if (source.kind === "function") return strongest([known, this.ofFunction(item, expr, bound, question)]);
    const columns = memo(this.derived, item, () => new Map<string, Binding | undefined>());
    const originsIn = (branch: Block): Origin[] => originsOf(source, branch, column);
    // An OR branch's own bindings must not be remembered for the others.
    const given = memo(columns, column, () =>
      this.ofRelation(source.relation, originsIn, expr, bound.lowest, question),
    );
    return strongest([known, given]);
  }

  /** A function of the project's own may give any rows, so also just the tenant's. */
  private ofFunction({ node }: Item, expr: Expr, bound: Bound, question: Question): Binding | undefined {
    const calls = node.kind === "function" ? node.calls : [];
    const isExpander = calls.length > 0 && calls.every((call) => call.kind !== "call" || EXPANDER.test(call.name));
    const isTied = !isExpander || calls.some((call) => valueOf(call, bound, question)?.tie);
    return isTied ? { values: [expr], isMany: true, tie: isExpander ? TIE.value : TIE.row } : undefined;
  }

  private ofRelation(
    { branches }: Relation,
    originsIn: (branch: Block) => readonly Origin[],
    expr: Expr,
    bound: Bound,
    question: Question,
  ): Binding | undefined {
    const ofOrigin = (origin: Origin): Binding | undefined =>
      "expr" in origin
        ? valueOf(origin.expr, bound, question)
        : this.ofColumn(origin.item, origin.column, expr, bound, question);
    const found = branches.map((branch) =>
      branch.isOpen ? { values: [expr], isMany: true, tie: TIE.row } : strongest(originsIn(branch).map(ofOrigin)),
    );
    const tie = weakestTie(found);
    if (tie === TIE.none) return undefined;
    const values = found.flatMap((each) => each?.values ?? []).filter((value) => columnIn(value, question.scopes));
    return { values: values.length === 1 ? values : [expr], isMany: true, tie };
  }
}

function outputsOf(branch: Block): readonly Origin[] {
  const { node } = branch;
  return node.kind === "values" || node.outputs.length === 1 ? originsAt(branch, 0, undefined) : node.outputs;
}
