import type { Span } from "../ast.ts";
import type { Dialect } from "../dialect.ts";
import { tokenize } from "../lexer/lexer.ts";
import { HOLE, keyAt, spanOf, splitAt, words, type Hole, type Token, type Tokens } from "../lexer/token.ts";

const MAKE_VALUES = words("quote_literal quote_nullable");
const FORMAT_SPECIFIER = /%(?:(\d+)\$)?([sIL%])/y;

/** A text that is put together from parts of a script, with the place in the script of each character. */
class Assembly {
  private text = "";
  private readonly places: Span[] = [];
  private readonly holes = new Map<number, Hole>();
  private readonly script: string;

  constructor(script: string) {
    this.script = script;
  }

  addExpression(expression: Tokens): void {
    const terms = splitAt(expression, "||").flatMap((part) => splitAt(part, "+"));
    for (const term of terms) this.addTerm(term);
  }

  tokens(dialect: Dialect | undefined): Token[] {
    return tokenize(this.text, { dialect, holes: this.holes }).map((token) => ({
      ...token,
      start: this.places[token.start]?.start ?? 0,
      end: this.places[token.end - 1]?.end ?? 0,
    }));
  }

  private addTerm(term: Tokens): void {
    const [first, second] = term;
    const [pattern = [], ...values] = first?.key === "format" ? splitAt(second?.inner ?? [], ",") : [];
    const patternParts = pattern.filter(({ key }) => key !== "||");
    if (areStrings(term)) this.addStrings(term);
    else if (areStrings(patternParts)) this.addStrings(patternParts, values);
    else if (first?.inner && !second) this.addExpression(first.inner);
    else this.addHole(spanOf(term), term, !MAKE_VALUES.has(keyAt(term, 0)));
  }

  /** `values` are the other arguments of `format`, if the strings are its pattern. */
  private addStrings(strings: Tokens, values?: readonly Tokens[]): void {
    let argument = 0;
    for (const { text, quote = "'", start, end } of strings) {
      const offset = end - quote.length - text.length;
      const hasEscapes = /e/i.test(this.script.charAt(start));
      for (let index = 0; index < text.length;) {
        const char = text.charAt(index);
        const take = (length: number): Span => ({ start: offset + index, end: offset + (index += length) });
        FORMAT_SPECIFIER.lastIndex = index;
        const specifier = values && FORMAT_SPECIFIER.exec(text);
        if (specifier && specifier[2] !== "%") {
          argument = specifier[1] ? Number(specifier[1]) : argument + 1;
          this.addHole(take(specifier[0].length), values[argument - 1] ?? [], specifier[2] !== "L");
        } else if (hasEscapes && char === "\\") {
          this.add(text.charAt(index + 1).replace(/[nrt]/, "\n"), take(2));
        } else if (char === HOLE) {
          this.addHole(take(1), [], true);
        } else {
          const isDoubled = !!specifier || char === quote;
          this.add(char, take(isDoubled ? 2 : 1));
        }
      }
    }
  }

  private addHole(place: Span, value: Tokens, mayBeColumn: boolean): void {
    const { start, end } = spanOf(value);
    this.holes.set(this.text.length, { name: this.script.slice(start, end) || `@${place.start}`, mayBeColumn });
    this.add(HOLE, place);
  }

  private add(char: string, place: Span): void {
    this.text += char;
    this.places.push(place);
  }
}

function areStrings(tokens: Tokens): boolean {
  return tokens.length > 0 && tokens.every(({ kind }) => kind === "string");
}

/** The tokens of the text that an expression makes, at their places in the script. What is not a literal is a hole. */
export function executedTokens(expression: Tokens, script: string, dialect: Dialect | undefined): Token[] {
  const assembly = new Assembly(script);
  assembly.addExpression(expression);
  return assembly.tokens(dialect);
}
