import { parseSync, type ParseResult, type ParserOptions } from "oxc-parser";
import { LineMap } from "../source/line-map.ts";
import { isComponent } from "./components.ts";
import { depthOf } from "./depth.ts";
import { survivesParsing } from "./trial.ts";

const STRING_OR_COMMENT = /\/\/.*|\/\*[^]*?\*\/|"(?:[^"\\\r\n]|\\[^])*"|'(?:[^'\\\r\n]|\\[^])*'|`/g;

const MAX_BRACKETS = 1000;
/** A level takes up to 2 kB of the stack, and the smallest stack has 4 MB. */
const SAFE_HEIGHT = 1000;
const MAX_TEMPLATE_DEPTH = 50;

/** The end of the template that opens at `start`, or -1. */
function endOfTemplate(text: string, start: number): number {
  const open = ["`"];
  for (let at = start + 1; at < text.length; at++) {
    const char = text.charAt(at);
    if (char === "\\") at++;
    else if (char === (open.at(-1) === "`" ? "`" : "}")) open.pop();
    else if (open.at(-1) === "`" ? text.startsWith("${", at) : char === "{" || char === "`")
      open.push(char === "$" ? text.charAt(++at) : char);
    if (open.length === 0) return at + 1;
    if (open.length > MAX_TEMPLATE_DEPTH) break;
  }
  return -1;
}

/** Raw transfer halves the cost of a tree, once this much code has repaid its loading. */
let charactersBeforeRawTransfer = 100_000;

function optionsFor(path: string): ParserOptions {
  const lang = /\.[cm]?ts$/i.test(path) || isComponent(path) ? "ts" : /\.tsx$/i.test(path) ? "tsx" : "jsx";
  return {
    lang,
    sourceType: /\.c[jt]s$/i.test(path) ? "commonjs" : "unambiguous",
    preserveParens: false,
  };
}

function parse(path: string, text: string): ParseResult {
  const options = optionsFor(path);
  charactersBeforeRawTransfer -= text.length;
  try {
    if (charactersBeforeRawTransfer <= 0) return parseSync(path, text, { ...options, rawTransfer: true });
  } catch (error) {
    // It reserves gigabytes of address space, which not every platform allows. A deep tree is no reason to give it up.
    if (!/call stack/.test(String(error))) charactersBeforeRawTransfer = Infinity;
  }
  return parseSync(path, text, options);
}

/** The names that more text is joined to. */
function namesBuiltOn(text: string): Set<string | undefined> {
  const uses = text.matchAll(/\b(\w+)(?:\s*\+|\.append|\.concat)|\$\{\s*(?=(\w+))/g);
  return new Set(Array.from(uses, ([, before, inHole]) => before ?? inHole));
}

/** Whether the string between these offsets is joined to more text, as far as can be seen without a tree. */
function mayGoOn(text: string, start: number, end: number, builtOn: ReadonlySet<string | undefined>): boolean {
  const before = text.slice(Math.max(0, start - 200), start);
  const name = /(\w+)\s*(?::[^=\n]*)?=\s*$/.exec(before)?.[1];
  const isBuiltOn = !!name && builtOn.has(name);
  return isBuiltOn || /^\s*\+/.test(text.slice(end, end + 200)) || /[+[]=?\s*$/.test(before);
}

export interface Parsed {
  readonly result: ParseResult;
  /** Set for a skeleton: the ends of the strings that may go on. */
  readonly openEnds: ReadonlySet<number> | undefined;
}

/** The last text that was too deep, since the cause is asked for next. */
let lastTooDeep: string | undefined;

/** oxc recurses on the native stack, and to overflow that ends the process. */
function isTooDeep(path: string, text: string): boolean {
  if (text === lastTooDeep) return true;
  const { brackets, height } = depthOf(text);
  if (brackets <= MAX_BRACKETS && (height <= SAFE_HEIGHT || survivesParsing(text, optionsFor(path)))) return false;
  lastTooDeep = text;
  return true;
}

/** Undefined where oxc gives no tree, or only its start, as it does for most syntax errors. */
export function parseProgram(path: string, text: string): Parsed | undefined {
  if (isTooDeep(path, text)) return undefined;
  const result = parse(path, text);
  const end = Math.max(result.program.body.at(-1)?.end ?? 0, result.comments.at(-1)?.end ?? 0);
  const isWhole = result.errors.length === 0 || (result.program.body.length > 0 && text.slice(end).trim() === "");
  return isWhole ? { result, openEnds: undefined } : undefined;
}

/** The first thing that keeps a file from being parsed. */
export function syntaxErrorIn(path: string, text: string): { message: string; line: number } | undefined {
  const [error] = isTooDeep(path, text) ? [] : parse(path, text).errors;
  return error && { message: error.message, line: new LineMap(text).position(error.labels[0]?.start ?? 0).line };
}

/** Parses the file with all blanked but its comments, its strings and their tags. Offsets stay as they were. */
export function parseSkeleton(path: string, text: string): Parsed {
  const openEnds = new Set<number>();
  const builtOn = namesBuiltOn(text);
  let skeleton = "";
  STRING_OR_COMMENT.lastIndex = 0;
  for (let match; (match = STRING_OR_COMMENT.exec(text));) {
    const end = match[0] === "`" ? endOfTemplate(text, match.index) : STRING_OR_COMMENT.lastIndex;
    if (end < 0) continue;
    STRING_OR_COMMENT.lastIndex = end;
    const tag =
      match[0] === "`"
        ? /(?:[\w$]+\.)*[\w$]+$/.exec(text.slice(Math.max(skeleton.length, match.index - 60), match.index))?.[0]
        : undefined;
    const start = match.index - (tag?.length ?? 0);
    const piece = text.slice(start, end);
    const gap = text.slice(skeleton.length, start);
    const isComment = piece.startsWith("/");
    if (
      !isComment &&
      ((piece.includes("${") && depthOf(piece).height > SAFE_HEIGHT) ||
        parse(path, `(${piece})`).errors.length > 0 ||
        (skeleton && !/[^\r\n]/.test(gap)))
    )
      continue;
    if (!isComment && mayGoOn(text, start, end, builtOn)) openEnds.add(end);
    skeleton += gap.replace(/[^\r\n]/g, " ").replace(/ (?=[\r\n]*$)/, ";") + piece;
  }
  return { result: parse(path, skeleton), openEnds };
}
