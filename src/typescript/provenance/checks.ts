import type { Node } from "oxc-parser";
import { memo } from "../../source/memo.ts";
import { isInside } from "../../syntax/span.ts";
import { isFunction, nodesIn, pathOf, unwrap } from "../program.ts";
import type { Evaluator } from "../values/evaluator.ts";
import type { Module } from "../values/module.ts";
import type { Guard, Value } from "../values/value.ts";
import type { Conventions } from "./conventions.ts";
import type { Path, Paths } from "./paths.ts";
import { areExclusive, type Run } from "./runs.ts";

/** A place where a function does something with values that could be a check of them. */
interface Handling {
  readonly node: Node;
  readonly guard: Guard;
  readonly step: number;
  readonly paths: readonly Path[];
}

/** Calls that log, throw, store, or test a value's form. */
const CHECKS_NOTHING = [
  /(^|\.)(console|logger|log)\.\w+$|^(log|debug)$/,
  /(Error|Exception)$/,
  /^(Number|Array|Object|JSON|Math|Date|Boolean|isNaN)(\.\w+)?$/,
  /(^|\.)is(Valid)?(UUID|Uuid|Int|Integer|String|Number|Empty|Nil)$/,
  /\.(push|unshift|concat|test)$/,
];
const NAMES_A_CHECK = /auth|access|permi|allow|owne|belongs|verif|assert|ensure|check|guard|(^|\.)(can|may)/i;
const COMPARES = /^([!=]==?|in)$/;

/** Finds what could have checked a value inside one function. */
export class Checks {
  private readonly file: Module;
  private readonly evaluator: Evaluator;
  private readonly paths: Paths;
  private readonly conventions: Conventions;
  private readonly handlings = new Map<Node, Handling[]>();

  constructor(file: Module, evaluator: Evaluator, paths: Paths, conventions: Conventions) {
    this.file = file;
    this.evaluator = evaluator;
    this.paths = paths;
    this.conventions = conventions;
  }

  /** Whether the value, or something that holds it, was handed on, compared or replaced before the run. */
  isHandledBefore(path: Path, run: Run, handler: Node): boolean {
    const { step } = this.evaluator.siteOf(run.node, this.file);
    const isEarlier = (each: Handling): boolean => each.node.start < run.node.end || each.step < step;
    return this.around(run, handler).some((each) => isEarlier(each) && this.concerns(each, path));
  }

  /** Whether what a read gave could still be held back: its rows are compared or handed on, or its value is checked. */
  isHandledAfter(path: Path, run: Run, handler: Node): boolean {
    const isOfRows = ({ results }: Path): boolean => results.some((node) => run.results.includes(node));
    return this.around(run, handler).some(
      (each) => each.paths.some(isOfRows) || (NAMES_A_CHECK.test(pathOf(each.node)) && this.concerns(each, path)),
    );
  }

  private concerns({ paths }: Handling, path: Path): boolean {
    return paths.some((each) => this.paths.holds(each, path));
  }

  /** All that may happen on the same way through the function, apart from the making of the statement itself. */
  private around(run: Run, handler: Node): Handling[] {
    const goesOnFromIt = (node: Node): boolean => node.type === "CallExpression" && isInside(run.node, node.callee);
    const isOwn = (node: Node): boolean =>
      goesOnFromIt(node) ||
      [run.node, ...run.parts].some(
        (part) => node === part || (isInside(node, part) && node.parent?.type !== "AwaitExpression"),
      );
    return memo(this.handlings, handler, () => this.handlingsIn(handler)).filter(
      ({ node, guard }) => !areExclusive(guard, run.guard) && !isOwn(node),
    );
  }

  private handlingsIn(handler: Node): Handling[] {
    const { file, evaluator } = this;
    const nodes = nodesIn(handler);
    for (const node of nodes.filter(isFunction)) evaluator.frameOf(node, file);
    return nodes.flatMap((node) => {
      const site = evaluator.trace.sites.get(node);
      const paths = site ? this.handledBy(node) : [];
      return site && paths.length > 0 ? [{ node, guard: site.guard, step: site.step, paths }] : [];
    });
  }

  private valueAt(node: Node): Value {
    return this.evaluator.siteOf(node.type === "SpreadElement" ? node.argument : node, this.file).value;
  }

  private handledBy(node: Node): Path[] {
    const within = (nodes: readonly Node[]): Path[] => nodes.flatMap((each) => this.paths.within(this.valueAt(each)));
    switch (node.type) {
      case "CallExpression":
      case "NewExpression": {
        const callee = unwrap(node.callee);
        const name = pathOf(callee);
        if (this.checksNothing(name)) return [];
        const isAsked = callee.type === "MemberExpression" && NAMES_A_CHECK.test(pathOf(callee.property));
        return within(isAsked ? [callee.object, ...node.arguments] : node.arguments);
      }
      case "TaggedTemplateExpression":
        return within(node.quasi.expressions);
      case "BinaryExpression": {
        const sides = [node.left, node.right];
        const isFixed = sides.some((side) => this.valueAt(side).kind === "constant");
        return COMPARES.test(node.operator) && !isFixed ? within(sides) : [];
      }
      case "MemberExpression":
        return node.computed ? within([node.property]) : [];
      case "AssignmentExpression": {
        const target = unwrap(node.left);
        const isProperty = target.type === "MemberExpression" && !target.computed;
        return isProperty ? this.paths.of(this.valueAt(target.object), [pathOf(target.property)]) : [];
      }
      default:
        return [];
    }
  }

  private checksNothing(callee: string): boolean {
    const responds = this.conventions.frameworks.flatMap((framework) => framework.responds ?? []);
    return this.paths.isConversion(callee) || [...CHECKS_NOTHING, ...responds].some((names) => names.test(callee));
  }
}
