import type { HoleRole } from "./ast.ts";
import {
  endsOperand,
  INFIX_WORDS,
  isFromClause,
  JOIN_MODIFIERS,
  LATE_CLAUSES,
  SET_OPERATORS,
  startsQuery,
} from "./lexer/keywords.ts";
import { bracketed, keyAt, made, words, type Token, type TokenKind, type Tokens } from "./lexer/token.ts";

/** The part of a statement that a token is in. `names` and `query` are what a pair of brackets is expected to hold. */
type Place =
  | "query"
  | "with"
  | "select"
  | "from"
  | "on"
  | "where"
  | "target"
  | "insert"
  | "values"
  | "conflict"
  | "set"
  | "late"
  | "names"
  | "window"
  | "expression";

const PLACE_AFTER: ReadonlyMap<string, Place> = new Map([
  ...[...LATE_CLAUSES].map((word): [string, Place] => [word, SET_OPERATORS.has(word) ? "query" : "late"]),
  ...Object.entries<Place>({
    select: "select",
    join: "from",
    where: "where",
    having: "where",
    delete: "target",
    set: "set",
  }),
]);
const BEFORE_TABLE = words("from join straight_join apply lateral into update using only , ignore merge");
const BEFORE_PREDICATE = words("where on having and or not when");
const AFTER_OPERAND = new Set([
  ...LATE_CLAUSES,
  ...INFIX_WORDS,
  ...JOIN_MODIFIERS,
  ...words("from join where on using as then when else end asc desc nulls set values do into filter over"),
]);
const CASE_PARTS = words("when then else");
const FRAME_BOUNDS = words("preceding following");
const VERBS = words("select insert update delete merge with");

/**
 * Rewrites each hole, and each parameter outside a value's place, as what its place calls for: a table, a list, a
 * predicate, a whole clause. The result suits a grammar, and what is unknown stays marked with its role.
 */
export function fillHoles(tokens: Tokens, opening: Place = "query"): Tokens {
  return tokens.some(needsFilling) ? new Level(tokens, opening).fill() : tokens;
}

function tokensOfKind(tokens: Tokens, kind: TokenKind, found: Token[] = []): Token[] {
  for (const token of tokens) {
    if (token.inner) tokensOfKind(token.inner, kind, found);
    else if (token.kind === kind) found.push(token);
  }
  return found;
}

/** Whether filling made a parameter of every hole. */
export function holesAreValues(written: Tokens, filled: Tokens): boolean {
  const values = new Set(tokensOfKind(filled, "param").map(({ start }) => start));
  return (
    tokensOfKind(written, "hole").every(({ start }) => values.has(start)) && tokensOfKind(filled, "hole").length === 0
  );
}

function needsFilling(token: Token): boolean {
  return token.kind === "hole" || token.kind === "param" || token.key === "sqlc" || !!token.inner?.some(needsFilling);
}

function hole(token: Token, role: HoleRole): Token {
  return { ...token, kind: "hole", role };
}

function name(token: Token, role: HoleRole = "column"): Token {
  return { ...token, kind: "quoted", role };
}

function value(token: Token): Token {
  return token.kind === "hole" && !token.role ? { ...token, kind: "param", text: `\${${token.text}}` } : token;
}

function anyQuery(token: Token): Token[] {
  return [...made("select * from", token), name(token, "clause")];
}

function isPlaceholder(token: Token | undefined): boolean {
  return token?.kind === "hole" || token?.kind === "param";
}

/** Fills the tokens inside one pair of brackets. */
class Level {
  private readonly out: Token[] = [];
  private readonly tokens: Tokens;
  private readonly opening: Place;
  private place: Place;
  private index = 0;
  private inBetween = false;
  private betweenAnd: Token | undefined;
  /** For each open CASE, the last of its keywords so far. */
  private readonly cases: string[] = [];

  constructor(tokens: Tokens, opening: Place) {
    this.tokens = tokens;
    this.opening = this.place = opening;
  }

  fill(): Tokens {
    for (let token; (token = this.tokens[this.index]); this.index++) {
      const macro = token.key === "sqlc" && this.nextKey === "." ? this.tokens[this.index + 3] : undefined;
      if (macro?.inner) {
        this.index += 3;
        this.add(
          this.replace({
            kind: "param",
            key: "",
            text: macro.inner[0]?.text ?? "?",
            start: token.start,
            end: macro.end,
          }),
        );
      } else if (isPlaceholder(token)) {
        this.add(this.replace(token));
      } else if (token.inner) {
        this.out.push({ ...token, inner: fillHoles(token.inner, this.placeInside()) });
      } else {
        this.add([token]);
      }
    }
    return this.out;
  }

  private get lastKey(): string {
    return this.out.at(-2)?.key === "." ? "" : keyAt(this.out, this.out.length - 1);
  }

  private get keyBeforeLast(): string {
    return keyAt(this.out, this.out.length - 2);
  }

  private get nextKey(): string {
    return keyAt(this.tokens, this.index + 1);
  }

  private add(tokens: Tokens): void {
    for (const token of tokens) {
      this.out.push(token);
      if (token.kind === "word" && this.out.at(-2)?.key !== ".") this.enter(token);
    }
  }

  private enter(token: Token): void {
    const { key } = token;
    if (key === "case") this.cases.push(key);
    else if (key === "end") this.cases.pop();
    else if (CASE_PARTS.has(key) && this.cases.length > 0) this.cases.splice(-1, 1, key);
    else if (this.place === "window") return;
    else if (key === "between") this.inBetween = true;
    else if (key === "and" && this.inBetween) [this.inBetween, this.betweenAnd] = [false, token];
    else this.place = this.placeAfter(key);
  }

  private placeAfter(key: string): Place {
    const { place } = this;
    if (place === "expression" && key !== "select" && key !== "where") return place;
    switch (key) {
      case "with":
        return place === "query" ? "with" : place;
      case "from":
        return place !== "target" && isFromClause(this.out, this.out.length - 1) ? "from" : place;
      case "using":
        return place === "target" ? "from" : place;
      case "update":
      case "merge":
        if (place === "late") return place;
        return place === "conflict" ? "set" : "target";
      case "insert":
        // MySQL has a function of that name.
        return place === "select" && this.nextKey === "(" ? place : "insert";
      case "replace":
        return place === "query" ? "insert" : place;
      case "values":
        return place === "set" ? place : "values";
      case "on":
        if (/^(conflict|duplicate)$/.test(this.nextKey)) return "conflict";
        return place === "select" ? place : "on";
      default:
        return PLACE_AFTER.get(key) ?? place;
    }
  }

  private placeInside(): Place {
    const inner = this.tokens[this.index]?.inner;
    const { lastKey, place } = this;
    if (startsQuery(inner) || lastKey === "exists" || place === "query") return "query";
    if (lastKey === "over" || (place === "late" && lastKey === "as")) return "window";
    if (lastKey === "conflict") return "names";
    if (place === "with") return lastKey === "as" || lastKey === "materialized" ? "query" : "names";
    if (
      place === "insert" ||
      (lastKey === "using" && this.nextKey !== "as" && this.out.some(({ key }) => key === "join"))
    )
      return "names";
    if (this.expectsTable()) return inner?.length === 1 || SET_OPERATORS.has(keyAt(inner ?? [], 1)) ? "query" : "from";
    if (place === "from" && this.keyBeforeLast === "as") return "names";
    return this.expectsPredicate() ? "where" : "expression";
  }

  private expectsTable(): boolean {
    const { place, lastKey } = this;
    if (place === "on") return lastKey === ",";
    if (place !== "from" && place !== "target" && place !== "insert") return false;
    return this.out.length === 0 || BEFORE_TABLE.has(lastKey) || /^(insert|replace|delete)$/.test(lastKey);
  }

  private expectsPredicate(): boolean {
    if (this.out.length === 0) return this.opening === "where";
    return BEFORE_PREDICATE.has(this.lastKey) && this.out.at(-1) !== this.betweenAnd && this.keyBeforeLast !== "is";
  }

  private operandFollows(): boolean {
    const next = this.tokens[this.index + 1];
    return !!next && next.kind !== "symbol" && next.key !== "[" && !isPlaceholder(next) && !AFTER_OPERAND.has(next.key);
  }

  private endsBlock(): boolean {
    return this.index + 1 === this.tokens.length || LATE_CLAUSES.has(this.nextKey);
  }

  private replace(token: Token): Tokens {
    const { lastKey, nextKey, place } = this;
    // In `AS x (a int, ${more})` every column needs a type.
    if (place === "names" && lastKey === "," && this.out[1]?.kind === "word" && /^,?$/.test(nextKey))
      return [name(token), ...made("text", token)];
    if (this.out.at(-1)?.key === "." || nextKey === "." || lastKey === "::" || place === "names") return [name(token)];
    if (place === "query") return this.asQuery(token);
    if (place === "with") return this.asCte(token);
    if (lastKey === "exists") return [bracketed(anyQuery(token))];
    if (lastKey === "over") return [bracketed([], token)];
    if (place === "window") return this.inWindow(token);
    if (lastKey === "as") return [name(token)];
    if (this.expectsTable() && nextKey !== "into") return this.asTable(token);
    if (place === "insert") return this.inInsert(token);
    if (lastKey === "in" || (place === "values" && (lastKey === "values" || lastKey === ",")))
      return this.asList(token);
    if (place === "conflict")
      return nextKey === "do" || lastKey === "nothing" ? [] : made(lastKey === "do" ? "nothing" : "do nothing", token);
    if (place === "set" && /^(set|,|update)$/.test(lastKey)) return this.asAssignment(token);
    if (lastKey === "is") return [...made("null and", token), hole(token, "predicate")];

    if (place === "select" && nextKey === "*" && /^(,|from)$/.test(keyAt(this.tokens, this.index + 2))) return [];
    const afterOperand = this.followsOperand();
    return this.asArms(token, afterOperand) ?? (afterOperand ? this.asTail(token) : this.asOperand(token));
  }

  private followsOperand(): boolean {
    if (this.out.at(-1)?.key === "*" && /^(select|,|\.)$/.test(this.keyBeforeLast)) return true;
    const afterModifier =
      /^(first|next)$/.test(this.lastKey) || (this.place === "select" && /^(on|top)$/.test(this.keyBeforeLast));
    return !afterModifier && endsOperand(this.out.at(-1), this.out.at(-2));
  }

  /** What to put between a hole and an operand that follows it directly. */
  private separator(text: string, token: Token): Tokens {
    return this.operandFollows() ? made(text, token) : [];
  }

  private asTable(token: Token): Tokens {
    const { lastKey, nextKey } = this;
    const needsCondition = lastKey === "join" && !/^(cross|natural)$/.test(this.keyBeforeLast);
    const endsJoin = this.endsBlock() || nextKey === "where" || nextKey === "join" || JOIN_MODIFIERS.has(nextKey);
    return [name(token, needsCondition && endsJoin ? "clause" : "column")];
  }

  /** Before an INSERT's rows: a modifier, its columns, or the rows themselves. */
  private inInsert(token: Token): Tokens {
    const { lastKey, nextKey } = this;
    if (nextKey === "into" || (isPlaceholder(this.tokens[this.index + 1]) && lastKey === "(")) return [];
    if (nextKey === "values" || nextKey === "select") return lastKey === "(" ? [] : [bracketed([name(token)])];
    this.place = "values";
    return anyQuery(token).concat(made("where true", token));
  }

  /** The hole may be many rows or values, so it must not read as one. */
  private asList(token: Token): Tokens {
    // No column can stand here, wherever the hole comes from.
    const each = value({ ...token, role: undefined });
    const row = bracketed([each, ...made(",", token), each]);
    return this.lastKey === "in" ? [row] : [row, ...made(",", token), row];
  }

  private asAssignment(token: Token): Tokens {
    if (this.nextKey === "=") return [name(token)];
    return [name(token), ...made("=", token), value(token), ...this.separator(",", token)];
  }

  /** A hole that is no operand stands for clauses of the window, and a window may lack any of those. */
  private inWindow(token: Token): Tokens {
    const isOperand = this.out.length > 0 && !endsOperand(this.out.at(-1), this.out.at(-2));
    if (isOperand || FRAME_BOUNDS.has(this.nextKey)) return [value(token)];
    return /^(rows|range|groups)$/.test(this.lastKey) ? made("current row", token) : [];
  }

  /** A hole inside a CASE that is more than an operand: whole arms, or the rest of one. */
  private asArms(token: Token, afterOperand: boolean): Tokens | undefined {
    const part = this.cases.at(-1);
    if (!part || token.kind !== "hole") return undefined;
    const unknown = hole(token, "column");
    const arm = [...made("when", token), unknown, ...made("then", token), unknown];
    if (!afterOperand) return this.lastKey === "case" && /^(else|end)$/.test(this.nextKey) ? arm : undefined;
    if (part === "else") return [...made("+", token), unknown];
    if (part !== "when") return arm;
    if (/^(when|else|end)$/.test(this.nextKey)) return [...made("then", token), unknown];
    return [...made("and", token), hole(token, "predicate"), ...this.separator("and", token)];
  }

  private asQuery(token: Token): Tokens {
    const { nextKey } = this;
    if (this.out.at(-1)?.inner) return [];
    if (VERBS.has(nextKey) || this.tokens[this.index + 1]?.kind === "hole") {
      // It may define CTEs, unless it is a template's own set-up.
      return this.out.length > 0 || !VERBS.has(nextKey) || nextKey === "with" || /^\{[{%]/.test(token.text)
        ? []
        : [...made("with", token), ...this.anyCte(token)];
    }
    if (nextKey === "," && this.out.length === 0) return [...made("with", token), ...this.anyCte(token)];
    return nextKey === "and" || nextKey === "or" ? [...anyQuery(token), ...made("where true", token)] : anyQuery(token);
  }

  private anyCte(token: Token): Tokens {
    return [name(token, "clause"), ...made("as", token), bracketed(anyQuery(token))];
  }

  private asCte(token: Token): Tokens {
    const { lastKey, nextKey } = this;
    const comma = nextKey !== "," && !VERBS.has(nextKey) && this.operandFollows() ? made(",", token) : [];
    if (lastKey === "as") return nextKey === "(" ? [] : [bracketed(anyQuery(token))];
    if (lastKey !== "(") return nextKey === "as" || nextKey === "(" ? [name(token)] : [...this.anyCte(token), ...comma];
    return this.endsBlock() ? anyQuery(token) : [...made(",", token), ...this.anyCte(token), ...comma];
  }

  private asOperand(token: Token): Tokens {
    const { lastKey, nextKey, place } = this;
    const next = this.tokens[this.index + 1];
    const isSqlText = token.kind === "hole" || token.text === "?" || token.end - token.start > token.text.length + 2;
    if (token.kind === "hole" && nextKey === "(" && next?.start === token.end) return [name(token)];
    if (this.expectsPredicate() && isSqlText && !token.quote) {
      const isCompared =
        next?.kind === "symbol" ? nextKey !== "," : INFIX_WORDS.has(nextKey) && !/^(and|or)$/.test(nextKey);
      const isFlag =
        token.kind === "param" &&
        (nextKey === "is" || !!next?.key.match(/^(or|::)$/) || lastKey === "or" || lastKey === "when");
      if (!isCompared && !isFlag) return [hole(token, "predicate"), ...this.separator("and", token)];
      // What is compared on the left is a column, unless the right side is plainly one.
      const rightIsName =
        this.tokens[this.index + 2]?.kind === "word" &&
        (nextKey === "between" || nextKey === "=") &&
        keyAt(this.tokens, this.index + 3) !== "(";
      if (token.kind === "hole" && !rightIsName) return [hole(token, "column")];
    }
    if (place === "select" && token.kind === "hole" && /^(select|distinct|,)$/.test(lastKey)) {
      return [hole(token, "column"), ...this.separator(",", token)];
    }
    if (place === "late" && /^(by|,)$/.test(lastKey) && this.operandFollows())
      return [value(token), ...made(",", token)];
    const isComparedWithHole =
      token.kind === "hole" && this.out.at(-2)?.role === "column" && token.text.includes(".") && this.place === "on";
    return [isComparedWithHole ? hole(token, "column") : value(token)];
  }

  /** A hole after a whole expression or table carries the statement on. */
  private asTail(token: Token): Tokens {
    if (token.kind === "param" && /^[$?]\d*$/.test(token.text)) return [token];
    const { nextKey, place } = this;
    const joinsOn = nextKey === "and" || nextKey === "or";
    const asWhere = [...made("where", token), hole(token, "clause")];
    switch (place) {
      case "select":
        if (this.endsBlock() || nextKey === "where") return [...made("from", token), name(token, "clause")];
        if (nextKey === "as" || nextKey === "end") return [];
        return [...made(",", token), hole(token, "column"), ...this.separator(",", token)];
      case "where":
        return [...made("and", token), hole(token, "predicate"), ...this.separator("and", token)];
      case "on":
      case "from":
      case "target":
        if (place === "on" && (joinsOn || this.operandFollows()))
          return [...made("and", token), hole(token, "clause"), ...this.separator("and", token)];
        if (joinsOn || this.endsBlock() || this.operandFollows()) return [...asWhere, ...this.separator("and", token)];
        return /^(on|using|as)$/.test(nextKey) ? [] : [...made(",", token), name(token, "clause")];
      case "set":
        return joinsOn || this.endsBlock() ? asWhere : this.separator(",", token);
      default:
        return place === "expression" ? this.separator(",", token) : [];
    }
  }
}
