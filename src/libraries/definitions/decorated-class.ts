import type { Node } from "oxc-parser";
import { membersOf, nameOf } from "../../typescript/values/classes.ts";
import type { Evaluator } from "../../typescript/values/evaluator.ts";
import type { Module } from "../../typescript/values/module.ts";
import { decoratorsOf } from "../../typescript/values/shapes.ts";
import { constant, HOLDERS, unknown, type ClassValue, type Value } from "../../typescript/values/value.ts";
import { isFrom } from "../library.ts";
import { Given, type Doubt } from "./given.ts";

const MAX_WRAPPERS = 4;
/** The names that no package has: an import of one is a file of the project that was not found. */
const OWN_FILE = /^(\.|[@~]\/|#|src\/)/;

/** One of a library's decorators. */
export interface Decorator {
  /** As the library exports it, such as `Column` or `Table.Abstract`. */
  readonly name: string;
  /** The call that made it, which has its arguments. */
  readonly call: Given;
}

export interface DecoratedProperty {
  readonly name: string;
  /** The text of its type annotation. */
  readonly type: string;
  readonly decorators: readonly Decorator[];
}

/** A class with all that it inherits. What its bases say comes first. */
interface DecoratedClass {
  readonly decorators: readonly Decorator[];
  readonly properties: readonly DecoratedProperty[];
}

export function classesIn(module: Module, evaluator: Evaluator): ClassValue[] {
  const values = [...module.declared, module.exported("default")].map((each) => each && evaluator.reduce(each));
  return [...new Set(values.filter((value) => value?.kind === "class"))];
}

export function classNameOf(value: ClassValue): string {
  return value.node.id?.name ?? HOLDERS.get(value)?.name ?? "";
}

/** The last one, which overrides those of a base class. */
export function decoratorNamed(decorators: readonly Decorator[], ...names: string[]): Decorator | undefined {
  return decorators.findLast(({ name }) => names.includes(name));
}

function annotationOf(node: Node, { module }: ClassValue): string {
  const annotation = node.type === "PropertyDefinition" ? node.typeAnnotation?.typeAnnotation : undefined;
  return annotation ? module.program.sourceOf(annotation) : "";
}

/** Reads the decorators that come from some packages, also through the project's own decorators. */
export class Decorators {
  private readonly packages: readonly string[];
  private readonly evaluator: Evaluator;
  private readonly none: Given;

  constructor(packages: readonly string[], evaluator: Evaluator, doubt?: Doubt) {
    this.packages = packages;
    this.evaluator = evaluator;
    this.none = new Given(undefined, evaluator, doubt);
  }

  /** Those that are written on the class itself, or on one of its members. */
  on(owner: ClassValue, node: Node = owner.node, property?: string): Decorator[] {
    return decoratorsOf(owner, this.evaluator, node).flatMap((value) => this.opened(value, property, 0));
  }

  read(value: ClassValue): DecoratedClass {
    const lineage = this.evaluator.lineageOf(value).reverse();
    const base = lineage[0] && this.evaluator.parentOf(lineage[0]);
    if (base && this.exportNameOf(base) === undefined) this.none.unread();
    const properties = lineage.flatMap((owner) =>
      membersOf(owner)
        .filter((member) => !member.static)
        .map((member) => {
          const name = nameOf(member);
          return { name, type: annotationOf(member, owner), decorators: this.on(owner, member, name) };
        }),
    );
    return {
      decorators: lineage.flatMap((owner) => this.on(owner)),
      properties: properties.filter(({ decorators }) => decorators.length > 0),
    };
  }

  private exportNameOf(value: Value): string | undefined {
    const origin = this.evaluator.originOf(value);
    return origin && isFrom(origin.from, this.packages) ? origin.path.join(".") : undefined;
  }

  private opened(written: Value, property: string | undefined, depth: number): Decorator[] {
    const { evaluator, none } = this;
    const value = evaluator.reduce(written);
    const maker = value.kind === "call" ? evaluator.reduce(value.callee) : value;
    const name = this.exportNameOf(maker);
    if (name !== undefined) return [{ name, call: none.with(value) }];
    if (depth > MAX_WRAPPERS) return none.unread() ?? [];

    const open = (inner: Value): Decorator[] => this.opened(inner, property, depth + 1);
    if (value.kind === "function") {
      const before = evaluator.trace.calls.length;
      evaluator.call(value, [unknown(value), constant(property, value)]);
      const made = evaluator.trace.calls.slice(before).filter(({ callee }) => this.exportNameOf(callee));
      return made.flatMap(open);
    }
    if (maker.kind === "call") return open(maker);
    const origin = evaluator.originOf(maker);
    if (value.kind === "call" && origin?.path.at(-1) === "applyDecorators")
      return value.args.flatMap((each) => open(each.value));
    if (!origin || OWN_FILE.test(origin.from)) none.unread();
    return [];
  }
}
