import { memo } from "../../source/memo.ts";
import type { Evaluator } from "./evaluator.ts";
import type { Value } from "./value.ts";

/** Numbers values so that those that are made alike, such as `user.orgId` written twice, have one number. */
export class Identities {
  private readonly evaluator: Evaluator;
  private readonly byValue = new Map<Value, number>();
  private readonly byShape = new Map<unknown, number>();

  constructor(evaluator: Evaluator) {
    this.evaluator = evaluator;
  }

  of(written: Value): number {
    const value = this.evaluator.reduce(written);
    return memo(this.byValue, value, () => memo(this.byShape, this.shapeOf(value), () => this.byShape.size));
  }

  private shapeOf(value: Value): unknown {
    const all = (values: readonly Value[]): string => values.map((each) => this.of(each)).join();
    switch (value.kind) {
      case "constant":
        return `${typeof value.value} ${String(value.value)}`;
      case "import":
        return `${value.from.startsWith(".") ? value.module.path : ""} ${value.from} ${value.name}`;
      case "global":
        return `global ${value.name}`;
      case "member":
        return typeof value.key === "string"
          ? `${this.of(value.object)}.${value.key}`
          : `[${all([value.object, value.key])}]`;
      case "call":
        return `(${all([value.callee, ...value.args.map((each) => each.value)])})`;
      case "operation":
        return `${value.operator}(${all(value.operands)})`;
      default:
        return value;
    }
  }
}
