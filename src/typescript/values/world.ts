import { Answers } from "./answers.ts";
import type { Evaluator } from "./evaluator.ts";
import type { Site } from "./frame.ts";
import { Truth } from "./truth.ts";
import { anything, methodOf, type Call, type Entry, type Guard, type Value, type Written } from "./value.ts";

/** A call that may have been made on a value. */
interface Change {
  readonly call: Call;
  readonly isCertain: boolean;
}

/** The program at one site, with its conditions gone one way. */
export class World {
  readonly evaluator: Evaluator;
  readonly answers: Answers;
  readonly site: Omit<Site, "value">;
  /** The conditions that were the first to take some value for absent. */
  readonly fallbacks: Written[] = [];
  private readonly truth = new Truth(this);

  constructor(evaluator: Evaluator, site: Omit<Site, "value">, answers: Answers) {
    this.evaluator = evaluator;
    this.site = site;
    this.answers = answers;
  }

  /** A value, with no choice left at its top. */
  settle(written: Value): Value {
    let value = this.evaluator.reduce(written);
    while (value.kind === "choice") {
      const holds = this.holds(value.when);
      if (holds === undefined) return anything(value);
      value = this.evaluator.reduce(holds ? value.yes : value.no);
    }
    return value;
  }

  /** Undefined where it cannot be told. A loop is taken to run, but what it does on only some rounds is not known. */
  holds(guard: Guard): boolean | undefined {
    const { isClosed } = this.answers;
    let all: boolean | undefined = true;
    for (const condition of guard) {
      if (this.site.guard.includes(condition)) continue;
      if (this.answers.isBlind) return false;
      const { test, isTrue } = condition;
      const isLoop = test.kind === "unknown" && test.marks === "loop";
      if (isLoop) this.answers.isClosed = true;
      const known = this.answers.asked.size;
      const answer = isLoop || this.truth.of(test);
      if (condition.at && this.answers.findsAbsentAfter(known)) this.fallbacks.push(condition.at);
      if (answer === undefined) all = undefined;
      else if (answer !== isTrue) all = false;
      if (all === false) break;
    }
    this.answers.isClosed = isClosed;
    return all;
  }

  /** Whether the answers so far let the site be reached. It ends the world: nothing more can be asked. */
  isPossible(): boolean {
    this.answers.isClosed = true;
    return (
      this.answers.asked.size === 0 || this.site.guard.every(({ test, isTrue }) => this.truth.of(test) !== !isTrue)
    );
  }

  /** What an array or object holds. An entry that is a spread stands for anything. */
  entriesOf(value: Value): Entry[] {
    return this.evaluator.entriesOf(value, this.site.step).flatMap((entry) => {
      const holds = this.holds(entry.when);
      if (holds === undefined) return { ...entry, value: anything(entry.value) };
      return holds ? entry : [];
    });
  }

  /** The calls that were made on a value before the site, and on their results where `returnsIt` says that is the value. */
  changesOf(value: Value, returnsIt: (method: string) => boolean): Change[] {
    const traces = new Set([this.evaluator.trace, value.module.frame.trace]);
    const receivers = [value];
    const changes: Change[] = [];
    for (const receiver of receivers)
      for (const { call, guard } of [...traces].flatMap((trace) => trace.callsOn(receiver))) {
        const isLater = call.isOwn && call.step > this.site.step;
        const holds = !isLater && returnsIt(methodOf(call)) && this.holds(guard);
        if (holds === false) continue;
        changes.push({ call, isCertain: !!holds });
        receivers.push(call);
      }
    return changes.sort((a, b) => a.call.step - b.call.step);
  }
}

/** A world in which nothing can be asked, so that a condition holds only where its constants say so. */
export function closedWorld(evaluator: Evaluator): World {
  const answers = new Answers(() => true);
  answers.isClosed = true;
  return new World(evaluator, { guard: [], step: Infinity }, answers);
}
