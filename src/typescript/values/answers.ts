/** Something about a program's state that the code does not settle. Values are given by their numbers. */
type Question =
  /** Whether it is there: truthy, not null, not empty. One answer serves all three, which only leaves worlds out. */
  | { readonly kind: "given"; readonly subject: number; readonly inputs: readonly number[] }
  | { readonly kind: "equals"; readonly subject: number; readonly inputs: readonly number[]; readonly other: number };

function keyOf(question: Question): string {
  return question.kind === "given" ? String(question.subject) : `${question.subject}=${question.other}`;
}

/** One set of answers that can all be true together. */
export class Answers {
  /** The questions that were free to go either way, in the order that they were asked. */
  readonly asked = new Map<string, Question & { readonly answer: boolean }>();
  /** While it is set, nothing new is answered. */
  isClosed = false;
  /** Every condition is taken to fail, unread. */
  isBlind = false;
  private readonly choose: (key: string) => boolean;

  constructor(choose: (key: string) => boolean) {
    this.choose = choose;
  }

  /** Undefined where earlier answers may settle it in a way that is not known, as `n > 5` does `n > 2`. */
  to(question: Question): boolean | undefined {
    const key = keyOf(question);
    const known = this.asked.get(key)?.answer ?? this.implied(question);
    if (known !== undefined || this.isClosed || this.isTied(question)) return known;
    const answer = this.choose(key);
    this.asked.set(key, { ...question, answer });
    return answer;
  }

  /** Whether one of the questions after the first `count` took a value for absent. */
  findsAbsentAfter(count: number): boolean {
    return (
      this.asked.size > count &&
      [...this.asked.values()].slice(count).some(({ kind, answer }) => kind === "given" && !answer)
    );
  }

  private about(subject: number): (Question & { readonly answer: boolean })[] {
    return [...this.asked.values()].filter((each) => each.subject === subject);
  }

  private implied({ kind, subject }: Question): boolean | undefined {
    const earlier = this.about(subject);
    if (earlier.some((each) => each.kind === "equals" && each.answer)) return kind === "given";
    return earlier.some((each) => each.kind === "given" && !each.answer) ? false : undefined;
  }

  private isTied({ subject, inputs }: Question): boolean {
    const others = [...this.asked.values()].filter((each) => each.subject !== subject);
    return others.some((each) => each.inputs.some((input) => inputs.includes(input)));
  }

  /** A value was compared with several constants and equals none, which its type may well rule out. */
  get isDoubtful(): boolean {
    return [...this.asked.values()].some(({ subject }) => {
      const comparisons = this.about(subject).filter(({ kind }) => kind === "equals");
      return comparisons.length > 1 && comparisons.every(({ answer }) => !answer);
    });
  }
}
