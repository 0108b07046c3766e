import type { Problem } from "../../rules/rule.ts";
import type { ActiveRule } from "../config/settings.ts";
import type { LineMap } from "../source/line-map.ts";
import type { Snippet, Variant } from "../source/snippet.ts";
import type { Span } from "../syntax/ast.ts";
import { inCodeNames } from "./code-names.ts";
import { fixOf } from "./fixes.ts";
import type { Identities } from "./identities.ts";
import type { Diagnostic, Mark } from "./result.ts";

/** A statement, with the text that its spans are offsets in. */
export interface Origin {
  readonly snippet: Snippet;
  readonly variant: Variant;
  /** The statement, and the routine around it if there is one. */
  readonly statement: Span;
  readonly chunk: Span;
}

export interface Reported {
  readonly active: Pick<ActiveRule, "rule" | "severity">;
  readonly span: Span;
  readonly problem: Problem;
  readonly origin: Origin;
}

const MARGIN = 100;

function markOf({ start, end }: Span, text: string, lines: LineMap): Mark {
  const { line, column } = lines.position(start);
  const from = Math.min(column - 1, MARGIN);
  const shown = /^[^\r\n]*/.exec(text.slice(start - from, start + 2 * MARGIN))?.[0] ?? "";
  return { line, text: shown, from, to: Math.min(from + end - start, shown.length) };
}

/** Turns what rules report into findings at their places in a file. */
export class Diagnostics {
  private readonly file: string;
  private readonly text: string;
  private readonly lines: LineMap;
  private readonly identities: Identities;

  constructor(file: string, text: string, lines: LineMap, identities: Identities) {
    this.identities = identities;
    this.file = file;
    this.text = text;
    this.lines = lines;
  }

  of(reported: Reported): Diagnostic {
    const { active, span, problem, origin } = reported;
    const { file, text, lines } = this;
    const { variant, snippet } = origin;
    const place = variant.toFile(span);
    const start = lines.position(place.start);
    const end = lines.position(place.end);
    return {
      rule: active.rule.id,
      severity: active.severity,
      message: inCodeNames(problem.message, snippet),
      help: inCodeNames(problem.help ?? "", snippet),
      file,
      line: start.line,
      column: start.column,
      endLine: end.line,
      endColumn: end.column,
      mark: markOf(place, text, lines),
      label: problem.label ?? "",
      related: problem.related && markOf(variant.toFile(problem.related), text, lines),
      fix: problem.repair && !snippet.codeNames ? fixOf(problem.repair, origin, text, lines) : undefined,
      anchorLine: snippet.hostStart === undefined ? start.line : lines.position(snippet.hostStart).line,
      identity: this.identities.of(reported),
      excerpt: this.identities.excerptOf(origin),
    };
  }
}
