import * as v from "valibot";
import { InputError } from "../source/input-error.ts";

function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++)
      next.push(Math.min((row[j + 1] ?? 0) + 1, (next[j] ?? 0) + 1, (row[j] ?? 0) + (a[i] === b[j] ? 0 : 1)));
    row = next;
  }
  return row.at(-1) ?? 0;
}

/** The known name that differs from this one by no more than a slip, if there is one. */
export function nearSpelling(name: string, known: readonly string[]): string | undefined {
  const typed = name.toLowerCase().slice(0, 100);
  const [nearest] = known
    .map((other) => ({ other, distance: editDistance(typed, other) }))
    .sort((a, b) => a.distance - b.distance);
  return nearest && nearest.distance <= Math.max(2, typed.length / 3) ? nearest.other : undefined;
}

/** `unknown rule "x"; did you mean "y"?`, with no guess where no name is like it. */
export function unknownName(what: string, name: string, known: readonly string[]): string {
  const typed = name.toLowerCase().slice(0, 100);
  const distanceTo = (other: string): number =>
    other.startsWith(typed) || typed.startsWith(other) ? 0 : editDistance(typed, other);
  const isLike = (other: string): boolean =>
    distanceTo(other) <= Math.max(2, typed.length / 2) || (typed.length > 3 && other.includes(typed));
  const [nearest] = known.filter(isLike).sort((a, b) => distanceTo(a) - distanceTo(b));
  return `unknown ${what} "${name}"${nearest === undefined ? "" : `; did you mean "${nearest}"?`}`;
}

type Issue = v.BaseIssue<unknown>;

/** The keys that the object at a path may have. */
function keysAt(schema: unknown, path: readonly unknown[]): string[] {
  const { wrapped, options, entries, item, items } = schema as {
    wrapped?: unknown;
    options?: unknown[];
    entries?: Record<string, unknown>;
    item?: unknown;
    items?: unknown[];
  };
  if (wrapped) return keysAt(wrapped, path);
  if (options) return options.flatMap((option) => keysAt(option, path));
  const [step, ...rest] = path;
  if (step === undefined) return Object.keys(entries ?? {});
  const next = entries?.[step as string] ?? items?.[step as number] ?? item;
  return next ? keysAt(next, rest) : [];
}

function describe(issue: Issue, above: readonly unknown[], schema: v.GenericSchema): string {
  const path = [...above, ...(issue.path?.map(({ key }) => key) ?? [])];
  // Of a union's options, the one that got furthest is the one that was meant.
  const inner =
    issue.issues?.find((each) => each.path) ??
    issue.issues?.find(({ type, kind }) => type === "picklist" || kind === "validation");
  if (inner) return describe(inner, path, schema);
  const place = (steps: readonly unknown[]): string => (steps.length > 0 ? `${steps.join(".")}: ` : "");
  const parent = path.slice(0, -1);
  if (issue.type === "strict_object" && issue.expected === "never")
    return (
      place(parent) +
      unknownName(parent.at(-1) === "rules" ? "rule" : "key", String(path.at(-1)), keysAt(schema, parent))
    );
  if (issue.kind === "validation") return place(path) + issue.message;
  if (issue.input === undefined) return `${place(parent)}"${String(path.at(-1))}" is missing`;
  const choices =
    issue.type === "picklist" ? [...(issue.expected ?? "").matchAll(/"([^"]*)"/g)].map((match) => match[1] ?? "") : [];
  if (choices.length > 0 && typeof issue.input === "string") {
    const problem = unknownName("value", issue.input, choices);
    return `${place(path)}${problem}${problem.endsWith("?") ? "" : "."} It is one of ${choices.join(", ")}.`;
  }
  return `${place(path)}expected ${issue.expected ?? "something else"}, not ${issue.received}`;
}

export function validate<T>(schema: v.GenericSchema<unknown, T>, data: unknown, label: string): T {
  if (Array.isArray(data)) throw new InputError(`${label}: expected an object, not a list`);
  const result = v.safeParse(schema, data);
  if (!result.success) throw new InputError(`${label}: ${describe(result.issues[0], [], schema)}`);
  return result.output;
}
