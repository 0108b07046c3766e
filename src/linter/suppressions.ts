import { lastAtMost, type LineMap } from "../source/line-map.ts";
import type { Span } from "../syntax/ast.ts";

const KINDS = ["disable-next-line", "disable-line", "disable", "enable", "shard", "cross-tenant"];
const COMMENT_START = String.raw`^(?:--+|#|\/\/+|\/\*+)[\s*]*`;
const DIRECTIVE = new RegExp(String.raw`${COMMENT_START}sqllint-(${KINDS.join("|")})(?![\w-])([^]*)`);
const ANY_DIRECTIVE = new RegExp(String.raw`${COMMENT_START}(sqllint-[a-z-]+)(?![\w.])`);
export const DIRECTIVE_NAMES = KINDS.map((kind) => `sqllint-${kind}`);
const ALLOW_SCATTER = /^\/\*vt\+[^]*\bALLOW_SCATTER(?!\s*=\s*(?:false|0))\b/i;
const ROUTING_RULES = ["missing-shard-key", "cross-shard-join", "cross-shard-merge"];
/** The comments that say what a statement is meant to do, and the rules that each makes moot. */
const MARKS: ReadonlyMap<string | undefined, readonly string[]> = new Map([
  ["shard", ROUTING_RULES],
  ["cross-tenant", ["missing-tenant-filter", "unscoped-lookup"]],
]);
const COMMENT_LINE = /^\s*(--|#|\/\/|\/\*.*\*\/\s*$)/;

interface Directive extends Span {
  readonly kind: "disable-next-line" | "disable-line" | "disable" | "enable" | "statement";
  /** Empty for all rules. */
  readonly rules: readonly string[];
  readonly silenced: Set<string>;
}

/** Where a finding is, in offsets of its file. */
export interface Place {
  readonly start: number;
  /** Its statement, and each larger statement or literal around that. */
  readonly within: readonly Span[];
}

/** A file's disable comments. */
export class Suppressions {
  private readonly directives = new Map<number, Directive>();
  private readonly misspelt = new Map<number, string>();
  private readonly lines: LineMap;
  private sorted: { readonly ranges: Directive[]; readonly others: Directive[] } | undefined;

  constructor(lines: LineMap) {
    this.lines = lines;
  }

  add(comment: string, { start, end }: Span): void {
    if (!comment.includes("sqllint-") && !comment.startsWith("/*vt+")) return;
    const [, kind, rest = ""] = DIRECTIVE.exec(comment) ?? [];
    const named =
      rest
        .replace(/\*\/$/, "")
        .split(/\s--|^--/)[0]
        ?.split(/[\s,*]+/)
        .filter(Boolean) ?? [];
    const shared = { start, end, silenced: new Set<string>() };
    const marked = MARKS.get(kind);
    if (marked) this.directives.set(start, { ...shared, kind: "statement", rules: marked });
    else if (kind) this.directives.set(start, { ...shared, kind: kind as Directive["kind"], rules: named });
    else if (ALLOW_SCATTER.test(comment))
      this.directives.set(start, { ...shared, kind: "statement", rules: ROUTING_RULES.slice(0, 1) });
    const name = kind ? undefined : ANY_DIRECTIVE.exec(comment)?.[1];
    if (name) this.misspelt.set(start, name);
  }

  private lineOf(offset: number): number {
    return this.lines.position(offset).line;
  }

  /** The line after a comment, past any further lines of comment. */
  private nextLine(comment: Span): number {
    let line = this.lineOf(comment.end - 1) + 1;
    while (COMMENT_LINE.test(this.lines.lineText(line))) line++;
    return line;
  }

  private covers(directive: Directive, { start, within }: Place): boolean {
    const startsOn = (line: number): boolean => within.some((span) => this.lineOf(span.start) === line);
    const { line, column } = this.lines.position(directive.start);
    if (directive.kind === "disable-line") return line === this.lineOf(start);
    if (directive.kind === "disable-next-line")
      return this.nextLine(directive) === this.lineOf(start) || startsOn(this.nextLine(directive));
    const isAlone =
      this.lines
        .lineText(line)
        .slice(0, column - 1)
        .trim() === "";
    const isInside = within
      .slice(0, 1)
      .some((span) => (span.start <= directive.start && directive.start < span.end) || this.lineOf(span.end) === line);
    return isInside || startsOn(line) || (isAlone && startsOn(this.nextLine(directive)));
  }

  /** The comments that could cover a place: from those just before its outermost statement to those on its last line. */
  private near(place: Place, sorted: readonly Directive[]): readonly Directive[] {
    const within = [...place.within, { start: place.start, end: place.start }];
    const first = this.lineOf(Math.min(...within.map(({ start }) => start)));
    const last = this.lineOf(Math.max(...within.map(({ end }) => end)));
    const indexBy = (lineOf: (directive: Directive) => number, line: number): number =>
      lastAtMost(sorted.length, (index) => (sorted[index] ? lineOf(sorted[index]) : 0), line);
    return sorted.slice(
      indexBy((each) => this.nextLine(each), first - 1),
      indexBy(({ start }) => this.lineOf(start), last) + 1,
    );
  }

  /** Call it once every comment has been added. */
  silences(rule: string, place: Place): boolean {
    if (this.directives.size === 0) return false;
    if (!this.sorted) {
      const all = [...this.directives.values()].sort((a, b) => a.start - b.start);
      const isRange = ({ kind }: Directive): boolean => kind === "disable" || kind === "enable";
      this.sorted = { ranges: all.filter(isRange), others: all.filter((each) => !isRange(each)) };
    }
    const names = ({ rules }: Directive): boolean => rules.length === 0 || rules.includes(rule);
    const range = this.sorted.ranges.findLast((directive) => directive.start < place.start && names(directive));
    const silencer =
      this.near(place, this.sorted.others).find((directive) => names(directive) && this.covers(directive, place)) ??
      (range?.kind === "disable" ? range : undefined);
    silencer?.silenced.add(rule);
    return !!silencer;
  }

  /** The comments that start like a directive, and are none. */
  unknownDirectives(): { readonly line: number; readonly name: string }[] {
    return [...this.misspelt].map(([start, name]) => ({ line: this.lineOf(start), name }));
  }

  /** The first id of each comment that is no rule's. */
  unknownIds(isKnown: (id: string) => boolean): { readonly line: number; readonly id: string }[] {
    return [...this.directives.values()].flatMap(({ rules, start }) => {
      const id = rules.find((each) => !isKnown(each));
      return id === undefined ? [] : { line: this.lineOf(start), id };
    });
  }

  /** The disable comments that silenced nothing, or name a rule in vain. A rule that is off may be on elsewhere. */
  idle(rulesOff: ReadonlySet<string>): (Span & { readonly rules: readonly string[] })[] {
    return [...this.directives.values()].flatMap(({ kind, rules, silenced, start, end }) => {
      const unused = rules.filter((rule) => !silenced.has(rule) && !rulesOff.has(rule));
      const isIdle = rules.length === 0 ? silenced.size === 0 : unused.length > 0;
      return kind.startsWith("disable") && isIdle ? [{ start, end, rules: unused }] : [];
    });
  }
}
