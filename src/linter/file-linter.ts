import { PluginFailure } from "../../rules/plugin.ts";
import type { Problem, Subjects } from "../../rules/rule.ts";
import type { Facts } from "../analysis/facts.ts";
import { Catalog } from "../catalog/catalog.ts";
import { isSystemTable } from "../catalog/sharding.ts";
import { schemaOf } from "../catalog/table.ts";
import { causeOf } from "../source/input-error.ts";
import { memo } from "../source/memo.ts";
import type { Snippet, Variant } from "../source/snippet.ts";
import type { Span } from "../syntax/ast.ts";
import { changesOf, type TransactionControl } from "../syntax/statement.ts";
import { tooDeep } from "../syntax/unreadable.ts";
import { Aftermaths } from "./aftermaths.ts";
import { type Origin, type Reported } from "./diagnostics.ts";
import { History } from "./history.ts";
import type { Ledger } from "./ledger.ts";
import { eachStatement, factsOf, type Located, type Subject } from "./statements.ts";
import { Suppressions } from "./suppressions.ts";

/**
 * Conditions that are tied in a way that the code does not show make variants that never occur, and often do not parse.
 * Such a variant is passed over if all of its text was read in others.
 */
function withUnreadText(unread: readonly Located[], { variants }: Snippet): Located[] {
  const whole = variants.filter((variant) => !unread.some((located) => located.variant === variant));
  const read = new Set(whole.flatMap(({ parts = [] }) => parts));
  return unread.filter(({ variant }) => !variant.parts?.every((part) => read.has(part)));
}

function helpForFailure(error: unknown): string {
  return error instanceof PluginFailure ? error.help : "the fault is sqllint's, and not the SQL's: please report it";
}

/** Runs the rules on one file's statements. */
export class FileLinter {
  readonly reported: Reported[] = [];
  /** The tables that queries use and nothing defines. */
  readonly undefinedTables = new Set<string>();
  readonly history: History;
  statements = 0;
  analyzed = 0;
  private readonly subject: Subject;
  private readonly aftermaths: Aftermaths;
  private readonly ledger: Ledger | undefined;
  private transaction: { readonly facts: Facts; readonly origin: Origin }[] | undefined;

  constructor(subject: Subject, ledger?: Ledger) {
    this.ledger = ledger;
    this.subject = subject;
    this.history = new History(subject);
    this.aftermaths = new Aftermaths(subject);
  }

  /** False if a rule failed. The others still run. */
  run<On extends keyof Subjects>(on: On, shown: Subjects[On], originOf: (span: Span) => Origin): boolean {
    let isWhole = true;
    for (const active of this.subject.settings.rules) {
      if (active.rule.on !== on) continue;
      try {
        active.rule.check(
          shown,
          (span: Span, problem: Problem) => this.reported.push({ active, span, problem, origin: originOf(span) }),
          active.options,
        );
      } catch (error) {
        isWhole = false;
        if (on !== "unread") this.fail(error, `the rule ${active.rule.id}`, originOf({ start: 0, end: 0 }));
      }
    }
    return isWhole;
  }

  private fail(error: unknown, culprit: string, origin: Origin): void {
    const { start, end } = origin.statement;
    const isTooDeep = error instanceof RangeError && /call stack/.test(error.message);
    const reason = isTooDeep ? tooDeep().message : `${culprit} failed: ${causeOf(error)}`;
    const help = isTooDeep ? undefined : helpForFailure(error);
    this.run(
      "unread",
      { kind: "unread", reason, help, at: { start, end }, start, end, dynamic: false, changes: [], isWritten: true },
      () => origin,
    );
  }

  private control(action: TransactionControl["action"]): void {
    const queries = this.transaction ?? [];
    const [first] = queries;
    if (action === "end" && first)
      this.run(
        "transaction",
        queries.map(({ facts }) => facts),
        ({ start }) => (queries.findLast(({ origin }) => origin.statement.start <= start) ?? first).origin,
      );
    this.transaction = action === "begin" ? queries : undefined;
  }

  private noteUndefinedTables({ tables }: Facts): void {
    for (const { node, source } of tables) {
      const { schema, name } = source.name;
      const isDefined = !!source.table && !source.table.isOnlyMentioned;
      if (!isDefined && !node.name.dynamic && !isSystemTable(source.name))
        this.undefinedTables.add(schemaOf({ schema }) ? `${schema}.${name}` : name);
    }
  }

  /** Whether the statement was analysed. */
  private statement(located: Located): boolean {
    const { statement, snippet, database } = located;
    const origin = (): Origin => located;
    this.history.note(located);
    let isAnalysed = statement.kind !== "unread";
    if (statement.kind === "unread")
      this.run(
        "unread",
        { ...statement, isWritten: (!snippet.isEmbedded || !!snippet.isRunAsWritten) && !statement.dynamic },
        origin,
      );
    if (statement.kind === "transaction") this.control(statement.action);
    if (statement.kind === "query") {
      const facts = factsOf(statement, located, this.ledger);
      if (database.homes.size > 0 && statement.role === "statement") this.transaction?.push({ facts, origin: located });
      isAnalysed = this.run("query", facts, origin);
      this.noteUndefinedTables(facts);
    }
    const changes = changesOf(statement);
    if (changes.length === 0 || located.variant !== snippet.variants[0]) return isAnalysed;
    const before = new Catalog(database.catalog);
    database.catalog.apply(changes);
    this.aftermaths.note(located, before);
    return (
      this.run("definition", { start: statement.start, end: statement.end, changes, database }, origin) && isAnalysed
    );
  }

  /** They are in no variant's SQL, so the file itself stands as their text. */
  private lostConditions(snippet: Snippet): void {
    for (const condition of snippet.lostConditions ?? []) {
      const variant = { text: this.subject.text, toFile: (span: Span): Span => span };
      this.run("lostCondition", condition, () => ({ snippet, variant, statement: condition, chunk: condition }));
    }
  }

  /** Call it after the last snippet. */
  finish(): void {
    for (const [aftermath, located] of this.aftermaths.all()) this.run("aftermath", aftermath, () => located);
  }

  async snippet(snippet: Snippet, suppressions: Suppressions): Promise<void> {
    const counts = new Map<Variant, { all: number; unread: number }>();
    const lint = (located: Located): void => {
      if (!counts.has(located.variant)) this.control("end");
      const count = memo(counts, located.variant, () => ({ all: 0, unread: 0 }));
      count.all++;
      try {
        if (!this.statement(located)) count.unread++;
      } catch (error) {
        count.unread++;
        this.fail(error, "the analysis", located);
      }
    };
    const unread: Located[] = [];
    const visit = (located: Located): void => {
      if (located.statement.kind === "unread" && snippet.isDoubtful) return;
      if (located.statement.kind === "unread" && snippet.variants.length > 1) unread.push(located);
      else lint(located);
    };
    await eachStatement(snippet, this.subject, visit, (text, span) => suppressions.add(text, span));
    withUnreadText(unread, snippet).forEach(lint);
    this.control("end");
    this.lostConditions(snippet);
    // A statement counts once, and as analysed only if each of its variants was.
    const most = (of: "all" | "unread"): number => Math.max(0, ...[...counts.values()].map((count) => count[of]));
    this.statements += most("all");
    this.analyzed += most("all") - most("unread");
  }
}
