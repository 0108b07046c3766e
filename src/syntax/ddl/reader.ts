import { follows, isName, keyAt, type Token, type Tokens } from "../lexer/token.ts";
import { Unreadable } from "../unreadable.ts";
import type { TableName } from "./changes.ts";

const TEMPLATE = /\$\{|\{\{/;

export function nameOf(token: Token | undefined): string {
  return token?.text.toLowerCase() ?? "";
}

/** What brackets around the whole hold. */
export function unbracketed(tokens: Tokens): Tokens {
  const [only, other] = tokens;
  return only?.inner && !other ? unbracketed(only.inner) : tokens;
}

/** A cursor over the tokens of a definition. DDL differs too much between engines for any one grammar to read it. */
export class Reader {
  readonly tokens: Tokens;
  index: number;

  constructor(tokens: Tokens, index = 0) {
    this.tokens = tokens;
    this.index = index;
  }

  get token(): Token | undefined {
    return this.tokens[this.index];
  }

  get key(): string {
    return keyAt(this.tokens, this.index);
  }

  get rest(): Tokens {
    return this.tokens.slice(this.index);
  }

  take(): Token | undefined {
    return this.tokens[this.index++];
  }

  /** Steps over these keywords if they all come next. */
  accept(...keys: string[]): boolean {
    const found = follows(this.tokens, this.index, ...keys);
    if (found) this.index += keys.length;
    return found;
  }

  acceptIfExists(): boolean {
    return this.accept("if", "exists") || this.accept("if", "not", "exists");
  }

  name(): string {
    const token = this.take();
    if (token?.kind === "hole" || token?.kind === "param" || token?.role || TEMPLATE.test(token?.text ?? ""))
      throw new DynamicName("a name is made at run time", token);
    if (!isName(token) && token?.kind !== "string")
      throw new Unreadable("a name is missing", token ?? this.tokens.at(-1));
    return nameOf(token);
  }

  tableName(): TableName {
    // A templated schema, as in `${schema}.orders`, leaves the table known.
    if (!isName(this.token) && keyAt(this.tokens, this.index + 1) === ".") this.index += 2;
    const parts = this.token?.quote === "`" ? this.name().split(".") : [this.name()];
    // BigQuery's project names have hyphens.
    while (this.accept("-")) this.take();
    while (this.accept(".")) parts.push(this.name());
    return { schema: parts.at(-2), name: parts.at(-1) ?? "" };
  }
}

export class DynamicName extends Unreadable {}
