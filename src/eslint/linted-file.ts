import { resolve } from "node:path";
import type { Span } from "../syntax/ast.ts";
import { remark, type Problem, type Syntax } from "./protocol.ts";
import { ask } from "./threads.ts";

const DIRECTIVE = /^\s*eslint(-disable|-enable|\s)/;
const COMMENT_MARKS = /^(--|\/\/|#|\/\*)|\*\/$/g;
const toldNotices = new Set<string>();

function blanked(text: string): string {
  return text.replace(/[^\r\n]/g, " ");
}

/** A notice is about no one file, so it goes to standard error once, as the command's does. */
function tell(notice: string): void {
  if (!toldNotices.has(notice)) process.stderr.write(`sqllint: ${notice}\n`);
  toldNotices.add(notice);
}

/** One version of a file, analysed once for all rules. */
export class LintedFile {
  readonly path: string;
  /** Without a byte-order mark, as ESLint counts its offsets. */
  readonly text: string;
  readonly problems: readonly Problem[];
  private parsed: Syntax | undefined;
  private builtStandIn: string | undefined;

  constructor(filename: string, text: string) {
    this.path = resolve(filename);
    this.text = text.replace(/^\uFEFF/, "");
    const reply = ask("analysis", this.path, this.text);
    if ("answer" in reply) reply.answer.notices.forEach(tell);
    this.problems =
      "answer" in reply ? reply.answer.problems : [remark(`sqllint could not lint it: ${reply.failure}`, "error")];
  }

  get syntax(): Syntax {
    if (this.parsed) return this.parsed;
    const reply = ask("syntax", this.path, this.text);
    return (this.parsed = "answer" in reply ? reply.answer : { isValid: false, comments: [] });
  }

  private asDirective({ start, end }: Span): string | undefined {
    const body = this.text.slice(start, end).replace(COMMENT_MARKS, "");
    return DIRECTIVE.test(body) ? `/*${body.replaceAll("*/", "  ")}*/` : undefined;
  }

  /** JavaScript that any parser reads: the file's lines, with all blanked but the comments that speak to ESLint. */
  get standIn(): string {
    if (this.builtStandIn !== undefined) return this.builtStandIn;
    let standIn = "";
    let at = 0;
    for (const comment of this.text.includes("eslint") ? this.syntax.comments : []) {
      const directive = this.asDirective(comment);
      if (directive === undefined) continue;
      standIn += blanked(this.text.slice(at, comment.start)) + directive;
      at = comment.end;
    }
    return (this.builtStandIn = standIn + blanked(this.text.slice(at)));
  }
}
