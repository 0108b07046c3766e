import type { Span } from "./ast.ts";
import { isMysql, type Dialect } from "./dialect.ts";
import { BEFORE_VALUE, endsOperand } from "./lexer/keywords.ts";
import { Lexer } from "./lexer/lexer.ts";
import { keyAt, words, type Token } from "./lexer/token.ts";

/** Stands for the rest of a list. It is as long as the `?` that the linter reads in its place. */
export const MORE = "…";

/** A token of a statement that has no values. */
export interface Piece {
  readonly text: string;
  /** Equal for pieces that differ only in letter case. */
  readonly key: string;
  readonly hasSpace: boolean;
  /** What the linter reads for a `?`: a 0 or 1 that is logic, as in `LIMIT 1`, or a stand-in where no parameter may go. */
  readonly digit?: string | undefined;
}

const COMPARISONS = words("= <> != < > <= >=");
const BEFORE_CONDITION = words("where on and or not having");
const BEFORE_COUNT = words("limit offset first next top select");
const SIZED_TYPES = words(
  "varchar char character varying nvarchar nchar bpchar binary varbinary bit numeric decimal float time timestamp timestamptz datetime interval vector",
);
/** Elsewhere any type may stand before a string, but in MySQL a name may be followed by its alias. */
const MYSQL_LITERAL_TYPES = /^(date|time|timestamp|_\w+)$/;
const AFTER_FRAME_SIZE = words("preceding following");
const ENDS_LIST = words("from where on when returning limit offset fetch having window for union intersect except");
const SUBQUERY = words("select with values");

/** A bracket that is open, or the statement itself. */
interface Level {
  /** Where its contents start among the pieces, and where each item after a comma does. */
  readonly starts: number[];
  readonly opener: string;
  /** The keyword whose list is being read. */
  list: "order" | "values" | "set" | undefined;
  lastRow?: string;
}

function keyOf(pieces: readonly Piece[]): string {
  return pieces.map(({ key }) => key).join(" ");
}

/** Builds one statement's pieces. */
class Stripper {
  readonly pieces: Piece[] = [];
  private readonly tokens: readonly Token[];
  private readonly text: string;
  private readonly quotesStrings: boolean;
  private readonly outer: Level[] = [];
  private level: Level = { starts: [], opener: "", list: undefined };
  /** The word before the bracket that closed last. */
  private lastOpener = "";

  constructor(tokens: readonly Token[], text: string, dialect: Dialect | undefined) {
    this.tokens = tokens;
    this.text = text;
    this.quotesStrings = isMysql(dialect);
    tokens.forEach((token, index) => this.take(token, index));
  }

  get isBalanced(): boolean {
    return this.outer.length === 0;
  }

  private key(index: number): string {
    return keyAt(this.tokens, index);
  }

  private take(token: Token, index: number): void {
    const hasSpace = token.start > (this.tokens[index - 1]?.end ?? token.start);
    if (this.isValue(token, index)) return this.addValue(index, hasSpace);
    const text = token.kind === "quoted" ? this.text.slice(token.start, token.end).replace(/\s/g, " ") : token.text;
    if (token.key === ")" || token.key === "]") this.close();
    this.pieces.push({ text, key: token.key || text, hasSpace });
    this.note(token.key, index);
  }

  private note(key: string, index: number): void {
    const { level, pieces } = this;
    if (key === "(" || key === "[") {
      this.outer.push(level);
      this.level = { starts: [pieces.length], opener: this.key(index - 1), list: undefined };
    } else if (key === ",") level.starts.push(pieces.length);
    else if (key === "by") level.list = "order";
    else if (key === "values" && this.key(index - 1) !== "=") level.list = "values";
    else if (key === ")" && level.list === "values") this.dropRepeatedRow();
    else if (key === "set" || (key === "update" && this.key(index - 1) === "key")) level.list = "set";
    else if (ENDS_LIST.has(key)) level.list = undefined;
  }

  private isValue({ kind, key, text, quote }: Token, index: number): boolean {
    if (kind === "quoted") return this.quotesStrings && quote === '"';
    if (kind === "number") return !this.isSizeOrPosition(index);
    // A user's variable may be assigned to.
    if (kind === "param" && this.quotesStrings) return !text.startsWith("@");
    if (kind !== "word") return kind !== "symbol";
    const isInRow = this.outer.at(-1)?.list === "values" && /^[(,]$/.test(this.key(index - 1));
    if (key === "null") return isInRow || (this.level.list === "set" && this.key(index - 1) === "=");
    return (key === "true" || key === "false") && (isInRow || COMPARISONS.has(this.key(index - 1)));
  }

  /** As in `varchar(20)` and `GROUP BY 1`. */
  private isSizeOrPosition(index: number): boolean {
    const { level, tokens } = this;
    if (!/^\d{1,4}$/.test(tokens[index]?.text ?? "")) return false;
    const isWhole = tokens[index + 1]?.kind !== "symbol" || /^[,)]$/.test(this.key(index + 1));
    if (level.list === "order") return isWhole && /^(by|,)$/.test(this.key(index - 1));
    return (
      SIZED_TYPES.has(level.opener) && /^(as|::|character)$/.test(this.pieces[(level.starts[0] ?? 0) - 3]?.key ?? "")
    );
  }

  /** Takes the place of the value, and of a sign or a type before it. */
  private addValue(index: number, hasSpace: boolean): void {
    const { tokens, pieces } = this;
    const before = this.key(index - 1);
    if (tokens[index]?.kind === "string" && tokens[index - 1]?.kind === "string") return;
    if (this.text.startsWith("U&'", (tokens[index]?.start ?? 0) - 2)) {
      const [unicodeMark] = pieces.splice(-2);
      return void pieces.push({ text: "?", key: "?", hasSpace: !!unicodeMark?.hasSpace });
    }
    const isSigned = (before === "-" || before === "+") && !endsOperand(tokens[index - 2], tokens[index - 3]);
    const prefix = isSigned || this.isTyped(index) ? pieces.pop() : undefined;
    // Beside jsonb's `?` operator it would read as `??`.
    const isApart = (prefix?.hasSpace ?? hasSpace) || before === "?";
    pieces.push({ text: "?", key: "?", hasSpace: isApart, digit: prefix ? undefined : this.digitAt(index) });
  }

  /** As in `date '2020-01-01'`, which a statistics table writes as `date $1`. */
  private isTyped(index: number): boolean {
    const { tokens } = this;
    const type = tokens[index - 1];
    if (type?.kind !== "word" || tokens[index]?.kind === "number" || BEFORE_VALUE.has(type.key)) return false;
    if (AFTER_FRAME_SIZE.has(this.key(index + 1))) return false;
    if (this.quotesStrings ? !MYSQL_LITERAL_TYPES.test(type.key) : !endsOperand(type)) return false;
    return index > 1 && this.key(index - 2) !== "." && !endsOperand(tokens[index - 2], tokens[index - 3]);
  }

  private closes(opener: string, index: number): boolean {
    return this.key(index) === ")" && this.lastOpener === opener;
  }

  private digitAt(index: number): string | undefined {
    const { tokens } = this;
    const before = this.key(index - 1);
    if (before === "as") return "_";
    // After `OPERATOR(pg_catalog.~)` and `ROWS`, a `?` would be read as jsonb's operator.
    if (AFTER_FRAME_SIZE.has(this.key(index + 1)) || this.closes("operator", index - 1)) return "1";
    const isCondition = BEFORE_CONDITION.has(before) && before !== "and" && tokens[index + 1]?.kind !== "symbol";
    // Statistics tables hide even the constants of `ON true` and of a subquery's `LIMIT 1`.
    if (tokens[index]?.kind === "param")
      return isCondition || (before === "limit" && this.outer.length > 0) ? "1" : undefined;
    const isNumber = (at: number): boolean => tokens[at]?.kind === "number";
    const text = isNumber(index) ? tokens[index]?.text : undefined;
    if (text !== "0" && text !== "1") return undefined;
    const isRightSide = COMPARISONS.has(before) && (isNumber(index - 2) || this.closes("count", index - 2));
    const isCompared = isRightSide || (COMPARISONS.has(this.key(index + 1)) && isNumber(index + 2));
    return isCondition || isCompared || BEFORE_COUNT.has(before) ? text : undefined;
  }

  private close(): void {
    const { level, pieces } = this;
    const [start] = level.starts;
    const outer = this.outer.pop();
    if (!outer || start === undefined) return;
    this.level = outer;
    this.lastOpener = level.opener;
    const isList = (level.opener === "in" || level.opener === "array") && !SUBQUERY.has(pieces[start]?.key ?? "");
    if (isList) this.shortenList(level.starts);
    else if (outer.list === "values") outer.starts.push(start - 1);
  }

  /** Keeps one of each kind of item. */
  private shortenList(starts: readonly number[]): void {
    const { pieces } = this;
    const items = starts.map((start, index) => pieces.slice(start, (starts[index + 1] ?? pieces.length + 1) - 1));
    if (!items.some((item) => item.some(({ key }) => key === "?"))) return;
    const comma = { text: ",", key: ",", hasSpace: false };
    const seen = new Set<string>();
    pieces.length = starts[0] ?? 0;
    for (const item of items) if (seen.size < seen.add(keyOf(item)).size) pieces.push(...item, comma);
    pieces.push({ text: MORE, key: MORE, hasSpace: true });
  }

  private dropRepeatedRow(): void {
    const { level, pieces } = this;
    const start = level.starts.at(-1) ?? 0;
    const row = keyOf(pieces.slice(start));
    if (row === level.lastRow && pieces[start - 1]?.key === ",") pieces.length = start - 1;
    level.lastRow = row;
  }
}

interface Stripped {
  /** Undefined where a quote, comment or bracket is not closed, so that values cannot be told from the rest. */
  readonly statements: readonly (readonly Piece[])[] | undefined;
  readonly comments: readonly Span[];
}

/** The statements of a text, each value a `?` and each list of values one item long. */
export function withoutValues(text: string, dialect: Dialect | undefined): Stripped {
  const comments: Span[] = [];
  const lexer = new Lexer(text, { dialect, onComment: (comment) => comments.push(comment) });
  const lists: Token[][] = [[]];
  for (let token; (token = lexer.next());) {
    if (token.kind === "invalid") return { statements: undefined, comments };
    if (token.key === ";") lists.push([]);
    else lists.at(-1)?.push(token);
  }
  const all = lists.filter(({ length }) => length > 0).map((tokens) => new Stripper(tokens, text, dialect));
  return {
    statements: all.every(({ isBalanced }) => isBalanced) ? all.map(({ pieces }) => pieces) : undefined,
    comments,
  };
}
