import type { Node } from "@pgsql/types";
import type { Name } from "../ast.ts";
import type { Token } from "../lexer/token.ts";
import type { TokenMap } from "../token-map.ts";

const PLAIN_WORD = /^[a-z_][\w$]{0,62}$/;

function spell(token: Token, index: number): string {
  switch (token.kind) {
    case "word":
      return PLAIN_WORD.test(token.key) ? token.key : `"${index}"`;
    case "quoted":
      return `"${index}"`;
    case "string":
      return "''";
    case "param":
    case "hole":
      return "$1";
    case "number":
      return token.text;
    default:
      // A second statement must not start inside the one being read.
      return token.key === ";" ? "\\" : token.key;
  }
}

/**
 * The text that libpg-query is given. It is ASCII, so byte offsets are string offsets, and a name that needs quotes
 * is written as its token's index.
 */
export class Rendering {
  readonly sql: string;
  readonly map: TokenMap;
  private readonly offsets: number[] = [];
  private spellings: Map<string, Token> | undefined;

  constructor(map: TokenMap) {
    this.map = map;
    let sql = "";
    let previous: Token | undefined;
    for (const [index, token] of map.tokens.entries()) {
      // Symbols that touch may be one user-defined operator.
      const touches =
        token.kind === "symbol" &&
        previous?.kind === "symbol" &&
        previous.end === token.start &&
        previous.key + token.key !== "--";
      if (!touches) sql += " ";
      this.offsets.push(sql.length);
      sql += spell(token, index);
      previous = token;
    }
    this.sql = sql;
  }

  /** The index of the token at a location that libpg-query gave. */
  index(location: number | undefined): number {
    const { offsets } = this;
    let low = 0;
    for (let high = offsets.length - 1; low < high;) {
      const middle = (low + high + 1) >> 1;
      if ((offsets[middle] ?? 0) <= (location ?? 0)) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  /** A name for which libpg-query gives no location. */
  name(text: string | undefined = ""): Name {
    if (text.charCodeAt(0) <= 57) return this.map.name(this.map.at(Number(text)));
    this.spellings ??= new Map(
      this.map.tokens
        .filter((token) => token.kind === "word" && token.text !== token.key)
        .map((token) => [token.key, token]),
    );
    return { text: this.spellings.get(text)?.text ?? text, key: text, exact: text };
  }

  names(nodes: readonly Node[] | undefined): Name[] {
    return nodes?.flatMap((node) => ("String" in node ? [this.name(node.String.sval)] : [])) ?? [];
  }
}
