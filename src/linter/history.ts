import { isReplaced, type Step, type Stored } from "../catalog/replacement.ts";
import { downSectionsOf } from "../libraries/layout.ts";
import type { Span } from "../syntax/ast.ts";
import { changesOf } from "../syntax/statement.ts";
import type { Origin, Reported } from "./diagnostics.ts";
import type { Located, Subject } from "./statements.ts";

/** The policy, routine or view that a place in a statement is a part of. */
function storedAt({ start }: Span, { statement, chunk }: Located): Stored | undefined {
  const created = chunk.routines?.find(({ action }) => action === "create-routine");
  if (created) return { kind: "routine", place: created.routine };
  const [change] = changesOf(statement);
  if (!change?.table || statement.kind !== "query") return undefined;
  if (statement.role === "view") return { kind: "view", place: change.table };
  const clause = statement.policyCheck && start >= statement.policyCheck.start ? "check" : "using";
  const policy = { kind: "policy", place: change.table, clause } as const;
  if (change.action === "create-policy") return { ...policy, name: change.policy.name };
  return change.action === "alter-policy" ? { ...policy, name: change.name } : undefined;
}

/** Tells which of a migration's findings lie in something that is later dropped or replaced. Nobody can mend those. */
export class History {
  private readonly subject: Subject;
  private readonly downSections: readonly Span[];
  private readonly ownSteps: Step[] = [];
  /** Each statement that defines something, and how many of the file's own steps are done once it has run. */
  private readonly definitions = new Map<Origin, { readonly located: Located; readonly done: number }>();
  private lastChunk: Span | undefined;

  constructor(subject: Subject) {
    this.subject = subject;
    this.downSections = subject.kind === "migration" ? downSectionsOf(subject.text) : [];
  }

  /** Call it for each statement, in order. */
  note(located: Located): void {
    if (this.subject.kind !== "migration") return;
    const { statement, chunk, snippet } = located;
    const routines = chunk.routines ?? [];
    const changes = changesOf(statement);
    // In code, the order of the text is not that of the run, and a string may be on the way down.
    const isOnWayUp =
      !snippet.isEmbedded && !this.downSections.some(({ start, end }) => start <= chunk.start && chunk.start < end);
    if (isOnWayUp) this.ownSteps.push(...(chunk === this.lastChunk ? [] : routines), ...changes);
    this.lastChunk = chunk;
    if (routines.length > 0 || (statement.kind === "query" && changes.length > 0))
      this.definitions.set(located, { located, done: this.ownSteps.length });
  }

  private *stepsAfter(done: number): Generator<Step> {
    yield* this.ownSteps.slice(done);
    yield* this.subject.laterSteps?.() ?? [];
  }

  /** Call it once every statement has been noted. */
  holds({ span, origin }: Reported): boolean {
    const definition = this.definitions.get(origin);
    const stored = definition && storedAt(span, definition.located);
    return !!stored && isReplaced(stored, this.stepsAfter(definition.done));
  }
}
