import type { Node } from "oxc-parser";
import type { Variant } from "../../source/snippet.ts";
import type { Expr } from "../../syntax/ast.ts";
import type { Dialect } from "../../syntax/dialect.ts";
import { tokenize } from "../../syntax/lexer/lexer.ts";
import { HOLE } from "../../syntax/lexer/token.ts";
import type { Evaluator } from "../values/evaluator.ts";
import type { Module } from "../values/module.ts";
import { member, methodOf, type Entry, type Value } from "../values/value.ts";
import type { Conventions } from "./conventions.ts";

/** The value of a hole that is all of an expression, in quotes or not. */
export function holeValueOf({ start, end }: Expr, { text, holes }: Variant): Value | undefined {
  const written = text.slice(start, end);
  if (written.replace(/['"()\s]/g, "") !== HOLE) return undefined;
  return holes?.get(start + written.indexOf(HOLE))?.value as Value | undefined;
}

/** A placeholder's name, or its index among the values. */
export function placeholderKeyOf(
  expr: Expr,
  variant: Variant,
  dialect: Dialect | undefined,
): string | number | undefined {
  const { text, holes } = variant;
  if (expr.kind !== "param" || text.slice(expr.start, expr.end).includes(HOLE)) return undefined;
  const [, number] = /^[$?]?(\d+)$/.exec(expr.name ?? "") ?? [];
  if (number) return Number(number) - 1;
  if (expr.name !== undefined) return expr.name.replace(/^@/, "");
  const before = tokenize(text.slice(0, expr.start), { dialect, ...(holes && { holes }) });
  // SQL that is not known may hold any number of placeholders.
  if (before.some(({ kind, start }) => kind === "hole" && text.charAt(start) === HOLE)) return undefined;
  return before.filter(({ kind, start }) => kind !== "symbol" && text.charAt(start) === "?").length;
}

function nth(entries: readonly Entry[], index: number): Value | undefined {
  const upTo = entries.filter(({ handedAs }) => handedAs === undefined).slice(0, index + 1);
  const isFixed = upTo.every(({ isSpread, isFirst }) => !isSpread && !isFirst);
  const mayBeShifted = upTo.slice(0, -1).some(({ when }) => when.length > 0);
  return isFixed && !mayBeShifted ? upTo[index]?.value : undefined;
}

/** Finds what a driver's call binds to a placeholder. */
export class Placeholders {
  private readonly file: Module;
  private readonly evaluator: Evaluator;
  private readonly conventions: Conventions;

  constructor(file: Module, evaluator: Evaluator, conventions: Conventions) {
    this.file = file;
    this.evaluator = evaluator;
    this.conventions = conventions;
  }

  valueOf(key: string | number, runner: Node): Value | undefined {
    const call = this.evaluator.siteOf(runner, this.file).value;
    if (call.kind !== "call") return undefined;
    const [text, ...others] = call.args;
    const inOptions = text && this.optionIn(text.value);
    if (inOptions) return this.pick(inOptions, key);
    // A statement that is prepared once may be run with several lists of values, and then has no one value.
    const isBinding = ({ call: each }: { call: typeof call }): boolean =>
      this.conventions.valueMethods.includes(methodOf(each));
    const [only, other] = this.evaluator.trace.callsOn(call).filter(isBinding);
    return this.among(others.length === 0 && only && !other ? only.call.args : others, key);
  }

  private optionIn(options: Value): Value | undefined {
    if (options.kind !== "object") return undefined;
    return options.entries.findLast(({ key }) => this.conventions.valueOptions.includes(key ?? ""))?.value;
  }

  /** The values are one array or object, or else the arguments themselves. */
  private among(args: readonly Entry[], key: string | number): Value | undefined {
    const [first] = args;
    if (!first) return undefined;
    const values = this.optionIn(first.value) ?? first.value;
    const isOneList = values.kind === "array" || typeof key === "string";
    return isOneList ? this.pick(values, key) : nth(args, key);
  }

  private pick(values: Value, key: string | number): Value | undefined {
    if (typeof key === "number") return values.kind === "array" ? nth(values.entries, key) : undefined;
    const written = values.kind === "object" && values.entries.find((each) => each.key?.replace(/^[$:@]/, "") === key);
    return written ? written.value : key.split(".").reduce((object, name) => member(object, name, values), values);
  }
}
