import type { Constant, Operation, Value } from "./value.ts";
import type { World } from "./world.ts";

type Answer = boolean | undefined;

const COMPARISONS: Readonly<Record<string, (a: number, b: number) => boolean>> = {
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
};
/** Their result depends on their receiver in a way that other conditions on it may settle. */
const SEARCHES = /^(includes|some|every|startsWith|endsWith|trim)$/;
const MAX_DEPTH = 50;

function not(answer: Answer): Answer {
  return answer === undefined ? undefined : !answer;
}

/** Decides conditions in one world. */
export class Truth {
  private readonly world: World;
  private readonly known = new Map<Value, Answer>();
  private depth = 0;
  /** While it is set, a value that is not known counts as there: what `filter` drops of those is no loss. */
  private isKeeping = false;

  constructor(world: World) {
    this.world = world;
  }

  of(written: Value): Answer {
    if (this.depth > MAX_DEPTH) return undefined;
    const known = this.isKeeping ? undefined : this.known.get(written);
    if (known !== undefined) return known;
    this.depth++;
    const answer = this.decide(this.settle(written));
    this.depth--;
    if (!this.isKeeping) this.known.set(written, answer);
    return answer;
  }

  private settle(written: Value): Value {
    return this.keeping(false, () => this.world.settle(written));
  }

  private keeping<T>(isKeeping: boolean, run: () => T): T {
    const before = this.isKeeping;
    this.isKeeping = isKeeping;
    const result = run();
    this.isKeeping = before;
    return result;
  }

  private decide(value: Value): Answer {
    switch (value.kind) {
      case "constant":
        return !!value.value;
      case "concatenation":
        return this.any(value.parts.map((part) => part.value));
      case "joined":
        return this.any(this.world.entriesOf(value.list).map((entry) => entry.value));
      case "array":
      case "object":
      case "function":
      case "class":
      case "instance":
      case "tagged":
        return true;
      case "operation":
        return this.operation(value);
      case "member":
        return value.key === "length" || value.key === "size" ? this.hasAny(value.object) : this.ask(value);
      case "call": {
        const [only] = value.callee.kind === "global" && value.callee.name === "Boolean" ? value.args : [];
        if (only) return this.of(only.value);
        // A library's function makes a piece of a query, which is an object.
        return this.world.evaluator.isOfLibrary(value.callee) || this.ask(value);
      }
      default:
        return this.ask(value);
    }
  }

  private any(values: readonly Value[]): Answer {
    if (values.some((value) => value.kind === "constant" && value.value)) return true;
    let answer: Answer = false;
    for (const value of values) {
      const each = this.of(value);
      if (each) return true;
      if (each === undefined) answer = undefined;
    }
    return answer;
  }

  private hasAny(written: Value): Answer {
    const value = this.settle(written);
    if (value.kind !== "array") return this.of(value);
    const entries = this.keeping(false, () => this.world.entriesOf(value));
    return entries.length > 0;
  }

  private operation(value: Operation): Answer {
    const { operator, operands } = value;
    const [left, right] = operands;
    if (!left) return this.ask(value);
    if (operator === "!") return not(this.of(left));
    if (operator === "keeps") return this.keeping(true, () => this.of(left));
    if (!right) return this.ask(value);
    if (/^[=!]==?$/.test(operator)) {
      const isEqual = this.isEqual(this.settle(left), this.settle(right), value);
      return operator.startsWith("=") ? isEqual : not(isEqual);
    }
    const compare = COMPARISONS[operator];
    const bound = compare && this.settle(right);
    if (!compare || bound?.kind !== "constant" || typeof bound.value !== "number") return this.ask(value);
    const subject = this.settle(left);
    const count = subject.kind === "constant" ? Number(subject.value) : this.lengthOf(subject);
    if (count !== undefined) return compare(count, bound.value);
    // `n > 0` and `n < 1` only ask whether there is any.
    const isAboutAny = compare(0, bound.value) !== compare(1, bound.value);
    if (!isAboutAny) return this.ask(value, [subject]);
    return compare(1, bound.value) ? this.of(subject) : not(this.of(subject));
  }

  private lengthOf(value: Value): number | undefined {
    const list = value.kind === "member" && value.key === "length" ? this.settle(value.object) : undefined;
    const entries = list?.kind === "array" ? this.keeping(false, () => this.world.entriesOf(list)) : undefined;
    return entries?.some(({ isSpread }) => isSpread) ? undefined : entries?.length;
  }

  private isEqual(left: Value, right: Value, comparison: Operation): Answer {
    if (right.kind === "constant") return this.equalsConstant(left, right);
    if (left.kind === "constant") return this.equalsConstant(right, left);
    return this.ask({ ...comparison, operator: "===" }, [left, right]);
  }

  private equalsConstant(value: Value, other: Constant): Answer {
    const isNothing = (each: unknown): boolean => each === null || each === undefined;
    if (value.kind === "constant")
      return value.value === other.value || (isNothing(value.value) && isNothing(other.value));
    const length = this.lengthOf(value);
    if (length !== undefined) return length === other.value;
    const [typed] = value.kind === "operation" && value.operator === "typeof" ? value.operands : [];
    if (typed && other.value === "undefined") return not(this.of(typed));
    if (!other.value) return not(this.of(value));
    if (other.value === true) return this.of(value);
    const known = typed ? this.settle(typed) : value;
    const text = this.world.evaluator.textOf(known);
    if (typed && known.kind === "constant") return typeof known.value === other.value;
    if (text !== undefined) return (typed ? "string" : text) === other.value;
    const { identities } = this.world.evaluator;
    const question = { subject: identities.of(value), inputs: this.inputsOf(known), other: identities.of(other) };
    return value.kind === "unknown" && value.isOpen
      ? undefined
      : this.world.answers.to({ kind: "equals", ...question });
  }

  private ask(value: Value, inputs: readonly Value[] = [value]): Answer {
    if (this.isKeeping) return true;
    if (value.kind === "unknown" && value.isOpen) return undefined;
    const subject = this.world.evaluator.identities.of(value);
    return this.world.answers.to({ kind: "given", subject, inputs: inputs.flatMap((each) => this.inputsOf(each)) });
  }

  /** The unknowns that a value is made from. */
  private inputsOf(written: Value, depth = 0): number[] {
    const value = this.world.evaluator.reduce(written);
    const of = (values: readonly Value[]): number[] => values.flatMap((each) => this.inputsOf(each, depth + 1));
    if (value.kind === "constant" || depth > 3) return [];
    const own = this.world.evaluator.identities.of(value);
    if (value.kind === "operation") return value.operator === "await" ? [own] : of(value.operands);
    if (value.kind === "member" && (value.key === "length" || value.key === "size")) return of([value.object]);
    if (value.kind !== "call") return [own];
    const { callee, args } = value;
    const searched = callee.kind === "member" && SEARCHES.test(typeof callee.key === "string" ? callee.key : "");
    return [own, ...of([...(searched ? [callee.object] : []), ...args.map((each) => each.value)])];
  }
}
