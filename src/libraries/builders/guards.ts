import { armsOf, type Condition, type Guard, type Value } from "../../typescript/values/value.ts";
import type { Reading } from "./reading.ts";

const MAX_DEPTH = 8;

/**
 * Decides the conditions under which a builder is changed. A wrapper in another file may branch on what it works out
 * itself, such as whether its own list calls a table shared. Only one way is real for a given query, and which is not
 * known, so neither may be judged.
 */
export class Guards {
  /** Such a condition was met, so the query may have more than was read. */
  hasGuessed = false;
  private readonly reading: Reading;

  constructor(reading: Reading) {
    this.reading = reading;
  }

  holds(guard: Guard): boolean | undefined {
    const { world, desk } = this.reading;
    // A branch that has returned is a query of its own, and must not be read as a part of this one.
    const isRuledOut = ({ test, isTrue }: Condition): boolean =>
      world.site.guard.some((known) => known.test === test && known.isTrue !== isTrue);
    if (guard.some(isRuledOut)) return false;
    const hidden = guard.filter(({ test }) => test.module !== desk.file && this.isWorkedOutElsewhere(test, 0));
    this.hasGuessed ||= hidden.length > 0;
    // Each is taken to be false, which passes by a wrapper's early returns.
    return !hidden.some(({ isTrue }) => isTrue) && world.holds(guard.filter((each) => !hidden.includes(each)));
  }

  private isWorkedOutElsewhere(written: Value, depth: number): boolean {
    const { evaluator, desk } = this.reading;
    const value = evaluator.reduce(written);
    const isAny = (values: readonly Value[]): boolean =>
      depth < MAX_DEPTH && values.some((each) => this.isWorkedOutElsewhere(each, depth + 1));
    switch (value.kind) {
      case "operation":
        return isAny(value.operands);
      case "choice":
        return isAny(armsOf(value).map((arm) => arm.value));
      case "member":
        return (typeof value.key !== "string" && value.module !== desk.file) || isAny([value.object]);
      case "call":
        return value.module !== desk.file;
      case "unknown":
        return !value.marks && value.module !== desk.file;
      default:
        return false;
    }
  }
}
