import type { Span } from "../ast.ts";
import { isMysql, isPostgres, type Dialect } from "../dialect.ts";
import { isAfterBackslash, isDoubleMinus, showsBackslashEscapes } from "./doubtful-signs.ts";
import { BEFORE_VALUE, endsOperand } from "./keywords.ts";
import { readFormatPlaceholder, readPlaceholder, readTemplate } from "./placeholders.ts";
import { HOLE, type Hole, type Token, type TokenKind } from "./token.ts";
import { DUMPED_VIEW, runsVersionComment } from "./version-comments.ts";

export interface LexOptions {
  /** Undefined reads what all dialects share, and the quoting of any. */
  readonly dialect: Dialect | undefined;
  /** By offset in the text. */
  readonly holes?: ReadonlyMap<number, Hole>;
  readonly onComment?: (comment: Span) => void;
  /** Baseline ids hash tokens, so they are made without the readings that would change a stored one. */
  readonly isForIds?: boolean;
}

const NUMBER = /0[xX][\da-fA-F]+|0[bB][01]+|(?:\d[\d_]*\.?\d*|\.\d+)(?:[eE][+-]?\d+)?/y;
const OPERATOR =
  /<=>|->>|#>>|<->|!~~\*?|~~\*?|!~\*?|::|:=|=>|<>|!=|<=|>=|==|\|\||&&|->|#>|#-|@>|<@|@@|@\?|~\*|<<|>>|\?[|&]|[^]/y;
const DOLLAR_TAG = /\$(?:[\p{L}_][\p{L}\p{N}_]*)?\$/uy;
const STRING_PREFIX = /^(?:[ebxnr]|_[a-z0-9]+)$/;
const TAIL = /^\uFFFC+(\s*($|;|\uFFFC)|\s+(where|and|or|group|order|limit|returning)\b)/i;
const MAX_UNCLOSED = 20;
const LINE_END = /[\r\n]/g;
const COMMENT_EDGE = /\/\*|\*\//g;
const WIDE_SPACE = /[\s\u200B]/;

function isSpace(code: number): boolean {
  return code <= 32 || (code >= 0xa0 && WIDE_SPACE.test(String.fromCharCode(code)));
}

function isDigit(code: number): boolean {
  return code >= 48 && code <= 57;
}

function isWordPart(code: number): boolean {
  const letter = code | 32;
  return (letter >= 97 && letter <= 122) || code === 95 || isDigit(code) || (code > 127 && !isSpace(code));
}

function opensBody(text: string, at: number, tag: string): boolean {
  const after = text.slice(at + tag.length, at + tag.length + 40);
  return /\b(as|do)\s+$/i.test(text.slice(Math.max(0, at - 20), at)) && /^\s*(declare|begin|select)\b/i.test(after);
}

/** Reads tokens one at a time, so that a script is never held as tokens whole. It never throws. */
export class Lexer {
  position: number;
  /** MySQL's DELIMITER. It comes back as a symbol with the key `delimiter!`, unless it is a semicolon. */
  delimiter = ";";
  private previous: Token | undefined;
  private beforePrevious: Token | undefined;
  /** The version of the `/*!` comment that the position is in. */
  private versionComment: number | undefined;
  private subscripts = 0;
  private unclosedCount = 0;
  private readonly text: string;
  private readonly options: LexOptions;

  constructor(text: string, options: LexOptions, start = 0) {
    this.text = text;
    this.options = options;
    this.position = start;
  }

  next(): Token | undefined {
    while (this.position < this.text.length) {
      if (isSpace(this.text.charCodeAt(this.position))) {
        this.position++;
        continue;
      }
      const token = this.read(this.position);
      if (!token) continue;
      this.beforePrevious = this.previous;
      return (this.previous = token);
    }
    return undefined;
  }

  lineEnd(from: number = this.position): number {
    LINE_END.lastIndex = from;
    return LINE_END.exec(this.text)?.index ?? this.text.length;
  }

  /** The token at `start`, or undefined after skipping a comment. */
  private read(start: number): Token | undefined {
    const { text } = this;
    const { dialect } = this.options;
    if (this.delimiter !== ";" && text.startsWith(this.delimiter, start)) {
      return this.token("symbol", start, start + this.delimiter.length, this.delimiter, "delimiter!");
    }
    const code = text.charCodeAt(start);
    if (isDigit(code)) return this.number(start);
    if (isWordPart(code)) return this.word(start);
    const char = text.charAt(start);
    const following = text.charAt(start + 1);
    switch (char) {
      case "(":
      case ")":
      case ",":
      case ";":
        return this.token("symbol", start, start + 1, char, char);
      case ".":
        return isDigit(text.charCodeAt(start + 1)) && !this.afterOperand()
          ? this.number(start)
          : this.token("symbol", start, start + 1, char, char);
      case "'":
        return this.quoted("string", start, start, "'", this.hasBackslashEscapes(start));
      case '"':
        return this.quoted(
          dialect === "bigquery" ? "string" : "quoted",
          start,
          start,
          '"',
          isMysql(dialect) || dialect === "bigquery",
        );
      case "`":
        return this.quoted("quoted", start, start, "`", false);
      case "[":
        if (this.isBracketedName(start)) return this.quoted("quoted", start, start, "]", false);
        this.subscripts++;
        break;
      case "]":
        this.subscripts = Math.max(0, this.subscripts - 1);
        break;
      case "-":
        if (following === "-" && !this.isDoubleMinus(start)) return this.comment(start, this.lineEnd(start));
        break;
      case "/":
        if (following === "*") return this.blockComment(start);
        if (following === "/" && dialect === "snowflake") return this.comment(start, this.lineEnd(start));
        break;
      case "*":
        if (following !== "/" || this.versionComment === undefined) break;
        this.versionComment = undefined;
        return this.comment(start, start + 2);
      case "#":
        if (following === "{") return this.placeholder(start);
        // pgvector's inner product.
        if (!dialect && !this.options.isForIds && text.startsWith("<#>", start - 1)) break;
        if (
          dialect === "transactsql" ||
          (dialect === "redshift" && (!this.afterOperand() || this.previous?.key === "table"))
        )
          return this.word(start, start + (following === "#" ? 2 : 1));
        if (isMysql(dialect) || dialect === "bigquery" || (!dialect && !this.afterOperand()))
          return this.comment(start, this.lineEnd(start));
        break;
      case "$":
        return this.dollarQuoted(start) ?? this.placeholder(start);
      case "{":
        return this.placeholder(start);
      case "?":
      case "%":
      case ":":
      case "@":
        if (this.isPlaceholderPlace(char, start)) return this.placeholder(start);
    }
    return this.symbol(start);
  }

  private token(kind: TokenKind, start: number, end: number, text: string, key = ""): Token {
    this.position = end;
    return { kind, text, key, start, end };
  }

  /** Each costs a search to the end of the text, so after a few the rest is given up as one token. */
  private unclosed(start: number, end: number, reason: string): Token {
    return this.token("invalid", start, ++this.unclosedCount < MAX_UNCLOSED ? end : this.text.length, reason);
  }

  /** Whether the holes at an offset may carry the statement on, and not be a part of the word before them. */
  private isTail(offset: number): boolean {
    return TAIL.test(this.text.slice(offset, offset + 200));
  }

  private afterOperand(): boolean {
    return endsOperand(this.previous, this.beforePrevious);
  }

  private isDoubleMinus(start: number): boolean {
    const { dialect, isForIds } = this.options;
    return (
      isMysql(dialect) && !isForIds && this.afterOperand() && isDoubleMinus(this.text, start, this.previous?.end ?? 0)
    );
  }

  private hasBackslashEscapes(open: number): boolean {
    const { dialect, isForIds } = this.options;
    if (!dialect) return !isForIds && showsBackslashEscapes(this.text, open);
    return isMysql(dialect) || dialect === "bigquery" || dialect === "snowflake";
  }

  private isBracketedName(start: number): boolean {
    const { dialect } = this.options;
    if (dialect === "transactsql" || dialect === "sqlite") return true;
    const isSubscript = this.afterOperand() || this.subscripts > 0;
    return !dialect && !isSubscript && /[\p{L}_]/u.test(this.text.charAt(start + 1));
  }

  /** After an operand these characters are operators: jsonb's `?`, modulo, a slice's or a Snowflake path's colon. */
  private isPlaceholderPlace(char: string, start: number): boolean {
    const { dialect } = this.options;
    // Vitess writes a list parameter as `IN ::ids`.
    if (this.text.startsWith("::", start)) return this.previous?.key === "in";
    if (char === ":" && (this.subscripts > 0 || this.previous?.end === start) && this.afterOperand()) return false;
    if (char === "?")
      return (
        !this.afterOperand() ||
        this.text.startsWith("??", start) ||
        (!!dialect && !isPostgres(dialect)) ||
        BEFORE_VALUE.has(this.previous?.key ?? "")
      );
    if (char === "@") return !(isPostgres(dialect) && this.afterOperand());
    return char !== "%" || !this.afterOperand() || /^%(\(\w+\)s|\d+\$[sIL])/.test(this.text.slice(start, start + 80));
  }

  private symbol(start: number): Token {
    OPERATOR.lastIndex = start;
    const text = OPERATOR.exec(this.text)?.[0] ?? "";
    return this.token("symbol", start, start + text.length, text, text);
  }

  private number(start: number): Token {
    NUMBER.lastIndex = start;
    const end = start + (NUMBER.exec(this.text)?.[0].length ?? 1);
    // MySQL lets a name start with a digit.
    const isName = isWordPart(this.text.charCodeAt(end)) && this.text.charAt(end) !== HOLE;
    if (isName && !this.text.slice(start, end).includes(".")) return this.word(start);
    return this.token("number", start, end, this.text.slice(start, end));
  }

  private word(start: number, from: number = start): Token {
    const { text } = this;
    let end = from;
    for (;;) {
      while (isWordPart(text.charCodeAt(end))) end++;
      const char = text.charAt(end);
      if (char !== "$" && char !== "{") break;
      const template = readTemplate(text, end);
      if (template?.kind === "hole" && !template.name.startsWith("{%")) return this.dynamicName(start, template.end);
      if (
        char === "{" ||
        text.startsWith(this.delimiter, end) ||
        text.startsWith("$$", end) ||
        /^(as|do|end)$/i.test(text.slice(start, end))
      )
        break;
      end++;
    }
    const word = text.slice(start, end);
    if (this.options.holes && word.includes(HOLE)) return this.hole(start, end);
    const key = word.toLowerCase();
    if (text.charAt(end) === "'" && STRING_PREFIX.test(key)) {
      return this.quoted("string", start, end, "'", key === "e" || (key !== "r" && this.hasBackslashEscapes(end)));
    }
    const token = this.token("word", start, end, word, key);
    return this.versionComment === DUMPED_VIEW ? { ...token, isDumped: true } : token;
  }

  private hole(start: number, end: number): Token {
    const isGluedToName = end > start + 1 && /[^\uFFFC]/.test(this.text.slice(start, end));
    if (isGluedToName) {
      const head = this.text.slice(start, this.text.indexOf(HOLE, start));
      const tail = this.text.slice(start + 1, end);
      // `WHERE${filter}` and `${filter}ORDER BY` are a keyword and a hole.
      // So may `FROM orders${filter}` be, if nothing but a clause comes after it.
      const mayBeTail = /[^_]$/.test(head) && this.isTail(start + head.length);
      if (mayBeTail || /^(select|from|where|and|or|by|set|values|null|asc|desc)$/i.test(head))
        return this.token("word", start, start + head.length, head, head.toLowerCase());
      if (!/^(from|where|and|or|order|group|limit)$/i.test(tail)) return this.dynamicName(start, end);
    }
    const hole = this.options.holes?.get(start);
    const token = this.token("hole", start, start + 1, hole?.name ?? `@${start}`);
    return hole?.mayBeColumn ? { ...token, role: "column" } : token;
  }

  private dynamicName(start: number, from: number): Token {
    let end = from;
    while (isWordPart(this.text.charCodeAt(end))) end++;
    return { ...this.token("quoted", start, end, this.named(start, end)), role: "column" };
  }

  /** The text with each hole spelled out, so that two different holes never read as the same. */
  private named(start: number, end: number): string {
    return this.text
      .slice(start, end)
      .replaceAll(HOLE, (_, offset: number) => `\${${this.options.holes?.get(start + offset)?.name ?? ""}}`);
  }

  private placeholder(start: number): Token | undefined {
    if (
      this.text.charAt(start + 1) === HOLE &&
      (this.text.charAt(start) !== "?" || this.text.charAt(start + 2) === ",")
    ) {
      let end = start + 2;
      while (isWordPart(this.text.charCodeAt(end))) end++;
      // `$${index}` and `:p${index}` number their parameters at run time.
      return this.token("param", start, end, "?");
    }
    const { holes, isForIds } = this.options;
    const formatted = isForIds ? undefined : readFormatPlaceholder(this.text, start, !!holes);
    const found = formatted ?? readPlaceholder(this.text, start);
    if (!found) return this.symbol(start);
    if (found.kind === "comment") return this.comment(start, found.end);
    if (found.kind === "hole") {
      if (!found.name.startsWith("{%") && isWordPart(this.text.charCodeAt(found.end)))
        return this.dynamicName(start, found.end);
      return { ...this.token("hole", start, found.end, found.name), role: "column" };
    }
    const isNumberedLater =
      this.text.charAt(found.end) === HOLE && !/^[?$]/.test(found.name) && !this.isTail(found.end);
    return isNumberedLater
      ? this.token("param", start, found.end + 1, "?")
      : this.token("param", start, found.end, found.name);
  }

  private dollarQuoted(start: number): Token | undefined {
    DOLLAR_TAG.lastIndex = start;
    const tag = DOLLAR_TAG.exec(this.text)?.[0];
    if (!tag) return undefined;
    const close = this.text.indexOf(tag, start + tag.length);
    if (close < 0)
      return this.unclosed(start, start + tag.length, `the string that starts with ${tag} is never closed`);
    // A body that is cut off would end where the next one starts, and turn all the later ones inside out.
    if (!this.options.isForIds && opensBody(this.text, close, tag)) {
      const end = this.text.indexOf(tag, close + tag.length);
      if (end >= 0)
        return this.token("invalid", start, end + tag.length, `the body that starts with ${tag} is never closed`);
    }
    return {
      ...this.token("string", start, close + tag.length, this.text.slice(start + tag.length, close)),
      quote: tag,
    };
  }

  private quoted(kind: "string" | "quoted", start: number, open: number, close: string, backslashes: boolean): Token {
    const { text } = this;
    const quote =
      this.options.dialect === "bigquery" && text.startsWith(close.repeat(3), open) ? close.repeat(3) : close;
    const first = open + quote.length;
    let end = first;
    for (; (end = text.indexOf(quote, end)) >= 0; end++) {
      if (backslashes && isAfterBackslash(text, end)) continue;
      if (quote.length > 1 || text.charAt(end + 1) !== close) break;
      end++;
    }
    if (end < 0)
      return this.unclosed(
        start,
        first,
        `the ${kind === "string" ? "string" : "name"} that starts with ${text.charAt(open)} is never closed`,
      );
    const content = text.slice(first, end);
    if (this.options.holes && content.includes(HOLE)) {
      const token = this.token(kind === "string" ? "param" : kind, start, end + quote.length, this.named(first, end));
      return kind === "string" ? { ...token, quote } : { ...token, role: "column" };
    }
    this.position = end + quote.length;
    return {
      kind,
      text: kind === "quoted" ? content.replaceAll(close + close, close) : content,
      key: "",
      start,
      end: this.position,
      quote,
    };
  }

  private comment(start: number, end: number): undefined {
    this.position = end;
    this.options.onComment?.({ start, end });
    return undefined;
  }

  private blockComment(start: number): Token | undefined {
    const { dialect } = this.options;
    const version = isMysql(dialect) ? /^\/\*(M?)!(\d*)/.exec(this.text.slice(start, start + 12)) : null;
    if (version && runsVersionComment(Number(version[2]), version[1] === "M", dialect)) {
      this.versionComment = Number(version[2]);
      return this.comment(start, start + version[0].length);
    }
    const firstClose = this.text.indexOf("*/", start + 2);
    if (firstClose < 0) return this.unclosed(start, start + 2, "the comment that starts with /* is never closed");
    if ((!dialect || isPostgres(dialect) || dialect === "transactsql") && this.unclosedCount < MAX_UNCLOSED) {
      COMMENT_EDGE.lastIndex = start + 2;
      for (let depth = 1, edge; (edge = COMMENT_EDGE.exec(this.text));) {
        depth += edge[0] === "/*" ? 1 : -1;
        if (depth === 0) return this.comment(start, COMMENT_EDGE.lastIndex);
      }
      this.unclosedCount++;
    }
    return this.comment(start, firstClose + 2);
  }
}

export function tokenize(text: string, options: LexOptions, start = 0): Token[] {
  const lexer = new Lexer(text, options, start);
  const tokens: Token[] = [];
  for (let token; (token = lexer.next());) tokens.push(token);
  return tokens;
}
