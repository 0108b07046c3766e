/** Words that can carry a statement on from the line before. */
const CARRIES_ON = /(?:else|if|for|while|with|do|catch|finally|as|satisfies|in|instanceof|extends)\b/y;
const BEFORE_PATTERN = /(?:^|[^\w$.])(?:return|case|typeof)$/;

const STRING = /"[^"\\\r\n]*(?:\\\r?[^][^"\\\r\n]*)*"|'[^'\\\r\n]*(?:\\\r?[^][^'\\\r\n]*)*'/y;
const COMMENT = /\/\/.*|\/\*[^]*?(?:\*\/|$)/y;
const PATTERN = /\/(?:[^\\/[\r\n]|\\.|\[(?:[^\\\]\r\n]|\\.){0,500}\]){1,2000}\//y;
const TEMPLATE_TEXT = /[^`\\$]*(?:(?:\\[^]|\$(?!\{))[^`\\$]*)*(?:`|\$\{)/y;

const CLOSERS: Readonly<Record<string, string>> = { "(": ")", "[": "]", "{": "}" };

/** What lies directly inside one pair of brackets, or one hole of a template. */
interface Level {
  readonly closer: string;
  readonly isHole: boolean;
  /** The tokens since the last comma or end of a statement, and the height of the tallest brackets among them. */
  run: number;
  inner: number;
  tallestRun: number;
  /** Each `else` and `<`. Chains of those go on past semicolons and commas. */
  links: number;
}

interface Depth {
  /** How deep brackets nest. */
  readonly brackets: number;
  /** An upper estimate of the height of the tree. */
  readonly height: number;
}

function levelUntil(closer: string, isHole = false): Level {
  return { closer, isHole, run: 0, inner: 0, tallestRun: 0, links: 0 };
}

function endRun(level: Level): void {
  level.tallestRun = Math.max(level.tallestRun, level.run + level.inner);
  level.run = level.inner = 0;
}

function isWordCharacter(code: number): boolean {
  const lower = code | 32;
  return (lower >= 97 && lower <= 122) || (code >= 48 && code <= 57) || code === 95 || code === 36 || code > 127;
}

/** One pass over the tokens. Every level of a tree needs a token, so the longest run of them bounds its height. */
class Scan {
  private readonly text: string;
  private readonly outer: Level[] = [];
  private level = levelUntil("");
  private at = 0;
  private last: "word" | "value" | "operator" = "operator";
  private brackets = 0;
  private tokens = 0;
  /** Brackets that do not pair show that text was taken for code, or code for text. */
  private isLost = false;

  constructor(text: string) {
    this.text = text;
  }

  depth(): Depth {
    const { text } = this;
    for (let startsLine = false; this.at < text.length;) {
      const code = text.charCodeAt(this.at);
      if (code <= 32) {
        startsLine ||= code === 10;
        this.at++;
      } else if (code !== 47 || !this.skip(COMMENT)) {
        this.tokens++;
        this.level.run++;
        if (isWordCharacter(code)) this.word(startsLine);
        else this.mark(text.charAt(this.at));
        startsLine = false;
      }
    }
    endRun(this.level);
    const isSure = !this.isLost && this.outer.length === 0;
    return { brackets: this.brackets, height: isSure ? this.level.tallestRun + this.level.links : this.atMost() };
  }

  /** With no trust in what was skipped, any character may be a token. */
  private atMost(): number {
    return this.isLost ? this.text.length : this.tokens;
  }

  private sees(pattern: RegExp): boolean {
    pattern.lastIndex = this.at;
    return pattern.test(this.text);
  }

  private skip(pattern: RegExp): boolean {
    const isSeen = this.sees(pattern);
    if (isSeen) this.at = pattern.lastIndex;
    return isSeen;
  }

  private word(startsLine: boolean): void {
    const { text, at: start } = this;
    if (startsLine && this.last === "value" && !this.sees(CARRIES_ON)) endRun(this.level);
    let end = start + 1;
    while (end < text.length && isWordCharacter(text.charCodeAt(end))) end++;
    if (end - start === 4 && text.startsWith("else", start)) this.level.links++;
    this.at = end;
    this.last = "word";
  }

  private mark(char: string): void {
    const isLiteral =
      char === "/" ? this.mayStartPattern() && this.skip(PATTERN) : (char === '"' || char === "'") && this.skip(STRING);
    this.last = isLiteral ? "value" : "operator";
    if (isLiteral) return;
    this.at++;
    if (char === "," || char === ";") endRun(this.level);
    else if (char === "<") this.level.links++;
    else if (char === "`") this.templateText();
    else if (char === "(" || char === "[" || char === "{") this.open(levelUntil(CLOSERS[char] ?? ""));
    else if (char === ")" || char === "]" || char === "}") this.close(char);
  }

  private mayStartPattern(): boolean {
    const { text, at, last } = this;
    if (last === "word") return BEFORE_PATTERN.test(text.slice(Math.max(0, at - 10), at).trimEnd());
    return last === "operator" && text.charAt(at - 1) !== "<";
  }

  private templateText(): void {
    if (!this.skip(TEMPLATE_TEXT)) {
      this.isLost = true;
      this.at = this.text.length;
    } else if (this.text.charAt(this.at - 1) === "`") this.last = "value";
    else {
      this.open(levelUntil("}", true));
      this.last = "operator";
    }
  }

  private open(level: Level): void {
    this.brackets = Math.max(this.brackets, this.outer.push(this.level));
    this.level = level;
  }

  private close(char: string): void {
    const { level } = this;
    this.last = "value";
    if (char !== level.closer) this.isLost = true;
    const outer = this.outer.pop();
    if (!outer) return;
    endRun(level);
    outer.inner = Math.max(outer.inner, level.tallestRun + level.links);
    this.level = outer;
    if (level.isHole) this.templateText();
  }
}

/** How deep a program may be, without parsing it. */
export function depthOf(text: string): Depth {
  try {
    return new Scan(text).depth();
  } catch (error) {
    // A string with millions of escapes is too much for a pattern.
    if (error instanceof RangeError) return { brackets: 0, height: text.length };
    throw error;
  }
}
