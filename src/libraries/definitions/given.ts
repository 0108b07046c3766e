import type { Evaluator } from "../../typescript/values/evaluator.ts";
import { isCollection, isUndefined, type Call, type Entry, type Value } from "../../typescript/values/value.ts";

/** The methods of ORMs that take a definition, and leave it as it is. */
const ONLY_READS = /^(init|define|(create|add|change)(Table|Columns?|Index|Constraint))$/;

/** Raised when something that defines a table cannot be read. */
export interface Doubt {
  isRaised: boolean;
}

function isOnlyRead({ handedAs, value }: Entry): boolean {
  const callee = handedAs !== undefined && value.kind === "call" ? value.callee : undefined;
  return callee?.kind === "member" && typeof callee.key === "string" && ONLY_READS.test(callee.key);
}

/**
 * An argument or option that code gives a library, or its absence. Asking for something that is there and cannot be
 * known raises the doubt, so a reader needs no check of its own, and what it never asks for does no harm.
 */
export class Given {
  readonly value: Value | undefined;
  readonly evaluator: Evaluator;
  readonly doubt: Doubt;

  constructor(written: Value | undefined, evaluator: Evaluator, doubt: Doubt = { isRaised: false }) {
    const value = written && evaluator.reduce(written);
    this.value = isUndefined(value) ? undefined : value;
    this.evaluator = evaluator;
    this.doubt = doubt;
  }

  /** Another value that bears on the same table. */
  with(value: Value | undefined): Given {
    return new Given(value, this.evaluator, this.doubt);
  }

  unread(): undefined {
    this.doubt.isRaised = true;
    return undefined;
  }

  or(other: Given): Given {
    return this.value ? this : other;
  }

  get isObject(): boolean {
    return this.value?.kind === "object";
  }

  get isList(): boolean {
    return this.value?.kind === "array";
  }

  /** It may have properties that are not known. It raises no doubt. */
  get isOpen(): boolean {
    return this.held.some(({ key, when }) => key === undefined || when.length > 0);
  }

  /** Its text if that is known. It raises no doubt. */
  get knownText(): string | undefined {
    return this.evaluator.textOf(this.value);
  }

  get text(): string | undefined {
    return this.knownText ?? (this.isPlain ? undefined : this.unread());
  }

  get flag(): boolean | undefined {
    if (this.value?.kind === "constant") return !!this.value.value;
    return this.value && (this.isObject || this.knownText !== undefined || this.unread());
  }

  /** As it is written. */
  get code(): string {
    return this.value?.module.program.sourceOf(this.value.node) ?? "";
  }

  /** What a callback such as `() => User` returns. Any other value stands for itself. */
  get returned(): Given {
    const invocation = this.evaluator.invocationOf(this.value);
    return invocation ? this.with(invocation.result) : this;
  }

  /** An argument of a call. */
  argument(index: number): Given {
    const args = this.value?.kind === "call" ? this.value.args : [];
    const isShifted = args.slice(0, index + 1).some(({ isSpread }) => isSpread);
    return this.with(isShifted ? this.unread() : args[index]?.value);
  }

  get(key: string): Given {
    if (this.isPlain || this.isList) return this.with(undefined);
    const entries = this.held;
    const index = entries.findLastIndex((entry) => entry.key === key);
    const mayDecide = entries.slice(Math.max(index, 0)).filter((entry) => (entry.key ?? key) === key);
    if (mayDecide.some((entry) => entry.key === undefined || entry.when.length > 0)) this.unread();
    return this.with(entries[index]?.value);
  }

  get properties(): Map<string, Given> {
    const known = this.certain.flatMap(({ key, value }) =>
      key === undefined ? (this.unread() ?? []) : [[key, this.with(value)] as const],
    );
    return new Map(known);
  }

  /** The members of a list. Anything else is a list of one. */
  get items(): Given[] {
    if (!this.isList) return this.value ? [this] : [];
    return this.certain.map(({ value }) => this.with(value));
  }

  /** Undefined unless all are known: a key with a column missing would be another key. */
  each<T>(read: (item: Given) => T | undefined): T[] | undefined {
    const all = this.items.map(read).filter((item) => item !== undefined);
    return all.length === (this.isList ? this.held.length : this.items.length) ? all : this.unread();
  }

  get texts(): string[] | undefined {
    return this.each(({ text }) => text);
  }

  private get isPlain(): boolean {
    return !this.value || this.value.kind === "constant" || this.knownText !== undefined;
  }

  private get held(): Entry[] {
    const { value, evaluator } = this;
    if (!value) return [];
    if (!isCollection(value)) return evaluator.entriesOf(value);
    return evaluator.entriesOf({ ...value, entries: value.entries.filter((entry) => !isOnlyRead(entry)) });
  }

  private get certain(): Entry[] {
    return this.held.filter(({ isSpread, when }) => (!isSpread && when.length === 0) || this.unread());
  }
}

/** A call, with a doubt of its own. Unlike other values it is taken as written, even if the project defines its callee. */
export function argumentsOf(call: Call, evaluator: Evaluator): (index: number) => Given {
  const none = new Given(undefined, evaluator);
  const known = call.args.findIndex(({ isSpread }) => isSpread);
  return (index) => none.with(known >= 0 && index >= known ? none.unread() : call.args[index]?.value);
}
