import type { Dialect } from "../../syntax/dialect.ts";
import { endsOperand, QUERY_VERBS } from "../../syntax/lexer/keywords.ts";
import { Lexer } from "../../syntax/lexer/lexer.ts";
import { words, type Token } from "../../syntax/lexer/token.ts";
import { hasEscapedQuote, isClause, isProse, isStatement } from "./sql-or-prose.ts";

/** The words of which a statement needs one, by its verb. */
const NEEDED = new Map([
  ["with", words("select insert update delete merge")],
  ["insert", words("values value select set")],
  ["replace", words("values value select set")],
  ["update", words("set")],
  ["delete", words("from where")],
  ["merge", words("when")],
]);
const DEPTHS = new Map([
  ["(", 1],
  [")", -1],
  ["case", 1],
  ["end", -1],
]);
/** Elsewhere these need an operand. */
const ENDINGS = ["for update", "key update", "default values", "limit all", "returning *"];

/** Follows a statement line by line, to tell whether it can have ended. */
export class StatementLines {
  /** What opened the string, name or comment that the last line ended in. */
  private openQuote = "";
  private dialect: Dialect | undefined;
  private depth = 0;
  private verb = "";
  private needed: ReadonlySet<string> | undefined;
  private last: Token | undefined;
  private beforeLast: Token | undefined;

  get isInQuote(): boolean {
    return this.openQuote !== "";
  }

  get isUnfinished(): boolean {
    if (this.isInQuote || this.depth > 0 || this.needed || !this.last) return true;
    if (this.last.key === ";" || ENDINGS.includes(`${this.beforeLast?.key} ${this.last.key}`)) return false;
    const isStar = this.last.key === "*" && this.verb !== "select";
    return QUERY_VERBS.has(this.verb) ? !isStar && !endsOperand(this.last, this.beforeLast) : this.last.key === ",";
  }

  /** Whether a line outside any quote carries the statement on. */
  takes(line: string): boolean {
    if (this.isUnfinished) return !isProse(line);
    return this.last?.key === ";" ? isStatement(line) : isClause(line);
  }

  /** Reads a line up to the first of these offsets that is in no token, and gives that offset. */
  read(line: string, stops: readonly number[]): number | undefined {
    const shift = this.openQuote.length;
    const text = this.openQuote + line;
    if (hasEscapedQuote(line.slice(0, stops.at(-1)))) this.dialect = "mysql";
    const lexer = new Lexer(text, { dialect: this.dialect });
    this.openQuote = "";
    let next = 0;
    for (let token; (token = lexer.next());) {
      if ((stops[next] ?? Infinity) + shift <= token.start) break;
      if (token.kind === "invalid") {
        this.openQuote = text.slice(token.start, token.end);
        return undefined;
      }
      while ((stops[next] ?? Infinity) + shift < token.end) next++;
      this.note(token);
    }
    return stops[next];
  }

  private note(token: Token): void {
    const key = this.last?.key === "." ? "" : token.key;
    const isFirst = !this.last || this.last.key === ";";
    if (isFirst || (this.depth === 0 && this.needed?.has(key))) this.needed = NEEDED.get(key);
    if (isFirst) this.verb = key;
    // In a routine, END also closes blocks.
    if (token.kind === "symbol" || QUERY_VERBS.has(this.verb)) this.depth += DEPTHS.get(key) ?? 0;
    this.beforeLast = this.last;
    this.last = token;
  }
}
