import { Lexer, type LexOptions } from "../lexer/lexer.ts";
import { follows, keyAt, words, type Token } from "../lexer/token.ts";
import { LIMITS } from "../unreadable.ts";
import { endOfAnswer, endOfContinuation, promptAt } from "./prompts.ts";

const ROUTINES = words("trigger procedure proc function event");
const NOT_ROUTINES = words("table view index policy type as (");
const CLOSED_BY_NAME = words("if loop while repeat for");
const ROW_CONSTANTS = words("null true false default - + , ::");
const END_OF_COPY = /^\\\.[ \t]*$/gm;

function isRoutine(tokens: readonly Token[]): boolean {
  if (keyAt(tokens, 0) !== "create" && keyAt(tokens, 0) !== "alter") return false;
  const head = tokens
    .slice(1, 14)
    .find(
      (token, index) =>
        ROUTINES.has(token.key) || (NOT_ROUTINES.has(token.key) && keyAt(tokens, index) !== "current_user"),
    );
  return !!head && ROUTINES.has(head.key);
}

/** The tokens of the statement being read, and what they say of where it ends. */
class Pending {
  readonly tokens: Token[] = [];
  private brackets = 0;
  private blocks = 0;
  private rowStart = -1;
  private rowIsConstant = false;
  private inValues = false;
  private rows = 0;

  add(token: Token): void {
    const { tokens } = this;
    const before = keyAt(tokens, tokens.length - 1);
    if (tokens.length <= LIMITS.tokens) tokens.push(token);
    if (token.key === "(" && this.brackets++ === 0) {
      this.rowStart = tokens.length - 2;
      this.rowIsConstant = this.inValues && before === ",";
    } else if (token.key === ")" && --this.brackets === 0) {
      // The rows of a bulk INSERT past its second tell a rule nothing, if they hold only constants.
      if (this.rowIsConstant && this.rows++ > 0) this.dropRow(token);
    } else if (this.brackets > 0) {
      this.rowIsConstant &&=
        token.kind === "string" ||
        token.kind === "number" ||
        ROW_CONSTANTS.has(token.key) ||
        before === "::" ||
        token.key.startsWith("_");
    } else if (token.kind === "word") {
      this.inValues = token.key === "values" && /^(insert|replace)$/.test(keyAt(tokens, 0));
    }
    if (token.kind !== "word" || before === ".") return;
    if (token.key === "begin" || (token.key === "case" && before !== "end")) this.blocks++;
    else if (token.key === "end") this.blocks--;
    else if (before === "end" && CLOSED_BY_NAME.has(token.key)) this.blocks++;
  }

  private dropRow(close: Token): void {
    this.tokens.length = this.rowStart - 1;
    this.tokens.push(close);
  }

  /** Whether a semicolon here is inside a routine's BEGIN … END, or a rule's brackets. */
  get isInBody(): boolean {
    return (
      (this.blocks > 0 && isRoutine(this.tokens)) ||
      (this.brackets > 0 && this.tokens.slice(1, 4).some(({ key }) => key === "rule"))
    );
  }
}

function startsLine(text: string, offset: number): boolean {
  let index = offset - 1;
  while (text[index] === " " || text[index] === "\t") index--;
  return index < 0 || text[index] === "\n" || text[index] === "\r";
}

function skipCopyData(text: string, lexer: Lexer): void {
  END_OF_COPY.lastIndex = lexer.position;
  lexer.position = END_OF_COPY.exec(text) ? END_OF_COPY.lastIndex : text.length;
}

/** Consumes a line meant for the client rather than the server, and says whether it ends the statement. */
function clientCommand(text: string, token: Token, lexer: Lexer, isFirst: boolean): "ends" | "skipped" | undefined {
  const isCandidate =
    token.key === "\\" ||
    token.key === "go" ||
    (isFirst &&
      (token.key === "delimiter" ||
        token.key === "." ||
        token.key === "source" ||
        /^:(r|setvar|connect|on)$/i.test(text.slice(token.start, token.end))));
  if (!isCandidate) return undefined;
  const end = lexer.lineEnd();
  const rest = text.slice(token.end, end);
  if (token.key === "go" && !((isFirst || startsLine(text, token.start)) && /^\s*\d*\s*;?\s*(--.*)?$/.test(rest)))
    return undefined;
  if (token.key === "\\" && rest.startsWith(";")) return "skipped";
  if (token.key === "\\" && !/^[a-zA-Z!.?]/.test(rest)) return undefined;
  lexer.position = end;
  if (token.key === "delimiter") lexer.delimiter = rest.trim().split(/\s/)[0] || ";";
  if (/^copy\b.*\bfrom\s+stdin\b/i.test(rest)) skipCopyData(text, lexer);
  return token.key === "go" || /^(g|gx|gset|gexec|gdesc|watch|crosstabview)\b/i.test(rest) ? "ends" : "skipped";
}

/** Cuts a script at its semicolons, delimiters and GO lines. A stray bracket does not reach past a semicolon. */
export function* splitScript(text: string, options: LexOptions): Generator<Token[]> {
  const lexer = new Lexer(text, options);
  let pending = new Pending();
  let isAfterPrompt = false;
  for (let token; (token = lexer.next());) {
    const { tokens } = pending;
    if ((tokens.length === 0 || isAfterPrompt) && startsLine(text, token.start)) {
      const prompt = promptAt(text, token.start);
      if (prompt) {
        if (tokens.length > 0) yield tokens;
        yield [prompt];
        [pending, isAfterPrompt] = [new Pending(), true];
      }
      const end = prompt?.end ?? (isAfterPrompt ? endOfContinuation(text, token.start) : undefined);
      if (end !== undefined) {
        lexer.position = end;
        continue;
      }
    }
    const command = clientCommand(text, token, lexer, tokens.length === 0);
    if (command === "skipped") continue;
    // T-SQL's bodies need no rule here: their variables are marked, so each of their statements stands alone.
    const isSemicolon =
      token.key === ";" && lexer.delimiter === ";" && (options.dialect === "transactsql" || !pending.isInBody);
    if (command !== "ends" && token.key !== "delimiter!" && !isSemicolon) {
      pending.add(token);
      continue;
    }
    if (keyAt(tokens, 0) === "copy" && tokens.some((_, index) => follows(tokens, index, "from", "stdin")))
      skipCopyData(text, lexer);
    if (tokens.length > 0) yield tokens;
    if (isAfterPrompt) lexer.position = endOfAnswer(text, lexer.position);
    [pending, isAfterPrompt] = [new Pending(), false];
  }
  if (pending.tokens.length > 0) yield pending.tokens;
}
