import type { Node } from "oxc-parser";
import { memo } from "../../source/memo.ts";
import type { Snippet, Variant } from "../../source/snippet.ts";
import type { Expr } from "../../syntax/ast.ts";
import type { Evaluator } from "../values/evaluator.ts";
import type { Module } from "../values/module.ts";
import type { Vocabulary } from "../vocabulary.ts";
import { Checks } from "./checks.ts";
import type { Conventions } from "./conventions.ts";
import { isGuarded } from "./middleware.ts";
import { Paths, type Path } from "./paths.ts";
import { holeValueOf, placeholderKeyOf, Placeholders } from "./placeholders.ts";
import { requestValueAt } from "./request.ts";
import { areExclusive, runsOf, type Run } from "./runs.ts";

/** A parameter or a hole of a statement. */
export interface Operand {
  readonly expr: Expr;
  readonly variant: Variant;
  readonly snippet: Snippet;
}

/** What a statement is known to have checked. */
interface Voucher {
  readonly snippet: Snippet;
  readonly coversRows: boolean;
  /** For each of its variants, the values that it filters on. */
  readonly filters: readonly (readonly Operand[])[];
}

interface Vouched extends Voucher {
  readonly run: Run;
}

const MAX_STEPS = 100_000;

/** Where the values that one file's statements are given come from, within their functions. */
export class Provenance {
  private readonly file: Module;
  private readonly evaluator: Evaluator;
  private readonly vocabulary: Vocabulary;
  private readonly conventions: Conventions;
  private readonly paths: Paths;
  private readonly placeholders: Placeholders;
  private readonly checks: Checks;
  private readonly runs = new Map<Snippet, Run[]>();
  /** By the function that they are in. */
  private readonly vouched = new Map<Node | undefined, Vouched[]>();

  constructor(file: Module, evaluator: Evaluator, vocabulary: Vocabulary, conventions: Conventions) {
    this.file = file;
    this.evaluator = evaluator;
    this.vocabulary = vocabulary;
    this.conventions = conventions;
    this.paths = new Paths(evaluator, conventions);
    this.placeholders = new Placeholders(file, evaluator, conventions);
    this.checks = new Checks(file, evaluator, this.paths, conventions);
  }

  accept(voucher: Voucher): void {
    for (const run of this.runsOf(voucher.snippet)) memo(this.vouched, run.home, () => []).push({ ...voucher, run });
  }

  /** Whether, wherever its statement is run, an accepted statement has filtered on it or returned it before. */
  isVouchedFor(operand: Operand): boolean {
    const runs = this.runsOf(operand.snippet);
    const isVouchedAt = (run: Run): boolean => {
      const vouchers = this.vouched.get(run.home);
      if (!vouchers) return false;
      const paths = this.pathsOf(operand, run);
      const deciding = paths.filter((path) => !path.isFallback || requestValueAt(path, this.conventions.frameworks));
      return deciding.length > 0 && deciding.every((path) => vouchers.some((each) => this.covers(each, path, run)));
    };
    return runs.length > 0 && !!this.evaluator.within(MAX_STEPS, () => runs.every(isVouchedAt));
  }

  /** Whether it comes straight from the request, and nothing could check it. Only a read can be checked afterwards. */
  isChosen(operand: Operand, isRead: boolean): boolean {
    const isChosenAt = (run: Run): boolean => {
      const deciding = this.pathsOf(operand, run).filter(({ isFallback }) => !isFallback);
      return deciding.length > 0 && deciding.every((path) => this.isUnchecked(path, run, isRead));
    };
    return !!this.evaluator.within(MAX_STEPS, () => this.runsOf(operand.snippet).some(isChosenAt));
  }

  private isUnchecked(path: Path, run: Run, isRead: boolean): boolean {
    const request = requestValueAt(path, this.conventions.frameworks);
    if (!request) return false;
    const handler = request.parameter.of.node;
    if (this.checks.isHandledBefore(path, run, handler)) return false;
    if (isRead && this.checks.isHandledAfter(path, run, handler)) return false;
    return !isGuarded(request, this.evaluator, this.conventions);
  }

  private covers({ run, coversRows, filters }: Vouched, path: Path, later: Run): boolean {
    if (run.node.end > later.node.end || areExclusive(run.guard, later.guard)) return false;
    if (coversRows && path.results.some((node) => run.results.includes(node))) return true;
    const isIt = (operand: Operand): boolean => this.pathsOf(operand, run).some((each) => this.paths.holds(each, path));
    return filters.every((operands) => operands.some(isIt));
  }

  private runsOf(snippet: Snippet): Run[] {
    return memo(this.runs, snippet, () => runsOf(snippet, this.file, this.evaluator, this.vocabulary));
  }

  private pathsOf({ expr, variant, snippet }: Operand, run: Run): Path[] {
    const key = placeholderKeyOf(expr, variant, snippet.dialect);
    const value = key === undefined ? holeValueOf(expr, variant) : this.placeholders.valueOf(key, run.node);
    if (!value) return [];
    return this.paths.of(value, value.kind === "object" ? this.conventions.reference : []);
  }
}
