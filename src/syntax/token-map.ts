import type {
  ColumnRef,
  ComparisonOperator,
  Expr,
  HoleExpr,
  Junction,
  Literal,
  Name,
  Opaque,
  Param,
  Span,
} from "./ast.ts";
import { isPostgres, needsRecursiveKeyword, type Dialect } from "./dialect.ts";
import type { Token, Tokens } from "./lexer/token.ts";
import { LIMITS, tooDeep } from "./unreadable.ts";

const COMPARISONS: ReadonlyMap<string, ComparisonOperator> = new Map([
  ["!=", "<>"],
  ...(["=", "<>", "<", "<=", ">", ">="] as const).map((operator) => [operator, operator] as const),
]);

export function comparisonOperator(text: string): ComparisonOperator | undefined {
  return COMPARISONS.get(text);
}

/**
 * A statement's tokens in a row, from which an adapter recovers exact spans: no grammar gives where a node ends.
 * While the tree is built, a node's `start` and `end` are the indexes of its first and last token. `finish` turns
 * them into offsets.
 */
export class TokenMap {
  readonly tokens: Token[] = [];
  /** For each token, the index of the bracket that encloses it, or -1. */
  private readonly parents: number[] = [];
  private readonly closers = new Map<number, number>();
  private readonly nodes: { start: number; end: number }[] = [];
  private readonly dialect: Dialect | undefined;
  private depth = 0;

  constructor(tokens: Tokens, dialect: Dialect | undefined) {
    this.dialect = dialect;
    this.flatten(tokens, -1);
  }

  private flatten(tokens: Tokens, parent: number): void {
    for (const token of tokens) {
      const index = this.tokens.push(token) - 1;
      this.parents.push(parent);
      if (!token.inner) continue;
      this.flatten(token.inner, index);
      const key = token.key === "(" ? ")" : "]";
      this.closers.set(
        index,
        this.tokens.push({
          kind: "symbol",
          text: key,
          key,
          start: Math.max(token.start, token.end - 1),
          end: token.end,
        }) - 1,
      );
      this.parents.push(parent);
    }
  }

  get needsRecursiveKeyword(): boolean {
    return needsRecursiveKeyword(this.dialect);
  }

  at(index: number): Token {
    const token = this.tokens[Math.max(0, Math.min(index, this.tokens.length - 1))];
    if (!token) throw new Error("a statement has no tokens");
    return token;
  }

  key(index: number): string {
    return this.tokens[index]?.key ?? "";
  }

  parent(index: number): number {
    return this.parents[index] ?? -1;
  }

  /** The bracket that closes the one at `index`; for any other token, its own index. */
  closer(index: number): number {
    return this.closers.get(index) ?? index;
  }

  /** The last token inside the bracket that encloses `index`. */
  lastAtLevel(index: number): number {
    const parent = this.parent(index);
    return parent < 0 ? this.tokens.length - 1 : this.closer(parent) - 1;
  }

  /** The last token of the dotted name that starts at `index`. */
  endOfName(index: number): number {
    let last = index;
    while (this.key(last + 1) === ".") last += 2;
    return last;
  }

  /** The last token of an alias, with its AS and its column list, that follows `index`. */
  endOfAlias(index: number, hasColumns: boolean): number {
    const alias = index + (this.key(index + 1) === "as" ? 2 : 1);
    return hasColumns ? this.closer(alias + 1) : alias;
  }

  /** The smallest range that holds these tokens and nodes and splits no pair of brackets. */
  hull(parts: readonly (Span | number)[]): Span {
    let start = Infinity;
    let end = -1;
    for (const part of parts) {
      start = Math.min(start, typeof part === "number" ? part : part.start);
      end = Math.max(end, typeof part === "number" ? part : part.end);
    }
    if (end < 0) return { start: 0, end: 0 };
    while (this.parent(start) >= 0 && this.closer(this.parent(start)) <= end) start = this.parent(start);
    while (this.parent(end) >= Math.max(start, 0)) end = this.closer(this.parent(end));
    return { start, end: this.closer(end) };
  }

  /** The hull of a query's parts, reaching back to its verb. */
  queryHull(verb: string, parts: readonly (Span | number)[]): Span {
    const span = this.hull(parts);
    let at = span.start;
    while (verb && at > 0 && this.key(at) !== verb && this.key(at) !== "table") at--;
    return this.hull([at, span]);
  }

  lastBeforePaging(limit: Span | undefined, offset: Span | undefined): Span | undefined {
    if (!offset) return undefined;
    let at = Math.min(offset.start, limit?.start ?? Infinity);
    while (at > 0 && !/^(limit|offset|fetch)$/.test(this.key(at))) at--;
    return at > 0 ? this.node({ start: at - 1, end: at - 1 }) : undefined;
  }

  /** Registers a node whose span is in token indexes. */
  node<const T extends Span>(node: T): T {
    this.nodes.push(node);
    return node;
  }

  /** Builds a node's children, within the limit on depth. */
  nested<T>(build: () => T): T {
    if (++this.depth > LIMITS.treeDepth) throw tooDeep();
    const built = build();
    this.depth--;
    return built;
  }

  name(token: Token): Name {
    const { text } = token;
    const key = token.key || text.toLowerCase();
    if (token.kind === "word") return { text, key, exact: key };
    const keepsCase =
      token.quote === '"' &&
      (isPostgres(this.dialect) || (this.dialect === "snowflake" && text !== text.toUpperCase()));
    const close = token.quote ?? "";
    const quoted = close && (close === "]" ? "[" : close) + text.replaceAll(close, close + close) + close;
    const name = { text, key, exact: keepsCase ? text : key, ...(quoted && { quoted }) };
    if (token.role) return { ...name, dynamic: true };
    return token.quote === '"' && !keepsCase ? { ...name, doubleQuoted: true } : name;
  }

  /** The names of the dotted chain from `start` to `end`. */
  names(start: number, end: number): Name[] {
    const names: Name[] = [];
    for (let index = start; index <= end; index += 2) names.push(this.name(this.at(index)));
    return names;
  }

  /** The column or star whose dotted name starts at `start`. */
  column(start: number): Expr {
    if (this.key(start) === "default" && this.endOfName(start) === start) return this.opaque("default", [], [start]);
    const end = this.endOfName(start);
    return this.key(end) === "*"
      ? this.node({ kind: "star", qualifier: this.names(start, end - 2), start, end })
      : this.columnRef(start);
  }

  columnRef(start: number): ColumnRef {
    const end = this.endOfName(start);
    return this.node({
      kind: "column",
      qualifier: this.names(start, end - 2),
      name: this.name(this.at(end)),
      start,
      end,
    });
  }

  /** The literal, parameter or hole at `start`, which may begin with a sign. */
  leaf(start: number): Literal | Param | HoleExpr {
    let end = start;
    while (end < this.tokens.length - 1 && /^[-+(]$/.test(this.key(end))) end++;
    const { kind, text, key, role, absent } = this.at(end);
    if (kind === "hole") return this.node({ kind, role: role ?? "column", name: text, start, end });
    if (kind === "param") return this.node({ kind, name: text === "?" ? undefined : text, start, end });
    const type = kind === "string" || kind === "number" ? kind : key === "true" || key === "false" ? "boolean" : "null";
    return this.node({
      kind: "literal",
      type,
      value: (this.key(start) === "-" ? "-" : "") + (key || text),
      ...(absent && { isAbsent: true as const }),
      ...this.hull([start, end]),
    });
  }

  /** `tokens` are further parts of it, beyond its operands. */
  opaque(operator: Opaque["operator"], operands: readonly Expr[], tokens: readonly (number | Span)[]): Opaque {
    return this.node({ kind: "opaque", operator, operands, ...this.hull([...operands, ...tokens]) });
  }

  /** A CASE, up to the END that follows its last part. */
  caseOf(operands: readonly Expr[], tokens: readonly number[]): Opaque {
    const span = this.hull([...operands, ...tokens, this.hull([...operands, ...tokens]).end + 1]);
    if (this.key(span.start + 1) === "when") return this.node({ kind: "opaque", operator: "case", operands, ...span });
    const matches = operands.filter(({ start }) => this.key(this.beforeBrackets(start)) === "when");
    return this.node({ kind: "opaque", operator: "case", operands, matches, ...span });
  }

  /** The token before the one at `index` and before any brackets that open there. */
  beforeBrackets(index: number): number {
    let before = index - 1;
    while (this.key(before) === "(") before--;
    return before;
  }

  /** An AND or OR. Grammars drop brackets, so whether a branch has its own is read from the tokens. */
  junction(kind: "and" | "or", parts: readonly Expr[]): Junction {
    const { start, end } = this.hull(parts);
    const operands = parts.flatMap((part) => {
      if (part.kind === kind) return part.operands;
      const isBare = part.kind === "and" && this.closer(part.start - 1) !== part.end + 1;
      return isBare ? [this.node({ ...part, bare: true })] : [part];
    });
    return this.node({ kind, operands, start, end });
  }

  finish(): void {
    for (const node of this.nodes) {
      // A translated clause may have moved, so its last token can lie before its first.
      const [first, last] = [this.at(node.start), this.at(node.end)];
      node.start = Math.min(first.start, last.start);
      node.end = Math.max(first.inner ? first.start : first.end, last.end);
    }
  }
}
