import type { Name } from "../ast.ts";
import { isFromClause, JOIN_MODIFIERS, LATE_CLAUSES } from "../lexer/keywords.ts";
import { words, type Token } from "../lexer/token.ts";
import type { TokenMap } from "../token-map.ts";
import { TIME_UNIT } from "../translate/calls.ts";
import { textOf } from "./tree.ts";

const KEYWORDS = words(`
  select distinct distinctrow all top percent from where group by having qualify window order asc desc nulls limit offset
  fetch first next last row rows only union intersect except minus with recursive as on using join straight_join cross
  outer apply lateral and or xor not is null true false unknown in between like ilike rlike regexp glob escape exists
  case when then else end interval div mod binary collate over partition range unbounded preceding following current
  insert ignore into values value set update delete replace duplicate key default for share lock mode rollup use force
  index of separator both leading trailing against boolean natural language nolock pivot unpivot tablesample at zone
  current_date current_time current_timestamp current_user low_priority high_priority sql_calc_found_rows dual
  int integer bigint smallint tinyint signed unsigned char varchar nvarchar text decimal numeric float double real
  date time datetime timestamp json bit string int64 float64 bool number variant array struct max`);

/**
 * The text that node-sql-parser is given, written to get around what it lacks:
 * - It gives no usable positions, so each name, string and number is written as its token's index.
 * - It mistakes join keywords for aliases and swallows a comma after ON, so every join and comma is a plain JOIN,
 *   and the kind of join is read from the tokens.
 */
export class Rendering {
  readonly sql: string;
  readonly map: TokenMap;
  private cursor = 0;

  constructor(map: TokenMap) {
    this.map = map;
    const inFrom = new Set<number>();
    const parts = map.tokens.map((token, index) => {
      const level = map.parent(index);
      const before = map.key(index - 1);
      if (
        (isFromClause(map.tokens, index) && !/^(extract|trim|substring)$/.test(map.key(level - 1))) ||
        (token.key === "update" && before !== "key" && before !== "for")
      )
        inFrom.add(level);
      else if (token.key === "where" || token.key === "set" || token.key === "duplicate" || LATE_CLAUSES.has(token.key))
        inFrom.delete(level);
      if (token.key === "," && inFrom.has(level)) return " JOIN";
      return (
        (before === "." || token.key === "." || (token.key === "(" && this.isFunction(index - 1)) ? "" : " ") +
        this.spell(token, index)
      );
    });
    this.sql = parts.join("");
  }

  private isFunction(index: number): boolean {
    const { map } = this;
    const namesColumns =
      /^(into|with|recursive)$/.test(map.key(index - 1)) ||
      (map.key(map.closer(index + 1) + 1) === "as" && map.key(map.closer(index + 1) + 2) === "(");
    return map.at(index).kind === "word" && map.key(index + 1) === "(" && !namesColumns;
  }

  private spell(token: Token, index: number): string {
    const { map } = this;
    switch (token.kind) {
      case "word": {
        if (map.key(index - 1) === "." || map.key(index + 1) === ".") return `n${index}`;
        let last = index;
        while (JOIN_MODIFIERS.has(map.key(last))) last++;
        if (last > index && map.key(last) === "join") return "";
        return KEYWORDS.has(token.key) || TIME_UNIT.test(token.key) || this.isFunction(index)
          ? token.key.toUpperCase()
          : `n${index}`;
      }
      case "string":
        return `'${index}'`;
      case "quoted":
        return `n${index}`;
      case "number":
      case "param":
      case "hole":
        return String(index);
      default:
        return token.key;
    }
  }

  /** The index of the token that a name or literal in the tree stands for. A keyword is looked for from the last one. */
  locate(value: unknown): number {
    const text = (typeof value === "number" ? String(value) : (textOf(value) ?? "")).toLowerCase();
    const marked = /^[n-]?(\d+)$/.exec(text);
    if (marked) return (this.cursor = Number(marked[1]));
    const { tokens } = this.map;
    const ahead = tokens.findIndex(({ key }, index) => key === text && index > this.cursor);
    const index = ahead >= 0 ? ahead : tokens.findIndex(({ key }) => key === text);
    return index >= 0 ? (this.cursor = index) : this.cursor;
  }

  name(value: unknown): Name {
    return this.map.name(this.map.at(this.locate(value)));
  }

  /** The first token of the dotted name that holds `index`. */
  startOfName(index: number): number {
    let first = index;
    while (this.map.key(first - 1) === ".") first -= 2;
    return first;
  }
}
