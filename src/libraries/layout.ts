import { basename, dirname } from "node:path";
import { anyPattern } from "../source/patterns.ts";
import type { Span } from "../syntax/ast.ts";
import { LIBRARIES } from "./index.ts";
import type { ReadFile } from "./schema-tool.ts";

const TOOLS = LIBRARIES.flatMap(({ schema }) => schema ?? []);
/** What many tools, and teams without one, call a down migration. */
const PLAINLY_DOWN = anyPattern(
  [
    /\/[\d._-]*(down|rollback|undo|revert)[\d._-]*\.\w+$/,
    /\/[^/]*\.(rollback|undo)\.\w+$/,
    /\/(down|rollbacks?)\/[^/]+$/,
  ],
  "i",
);
const DOWN_WORD = /(?<![a-z])(down|rollback|undo|revert)(?![a-z])/i;
const DIRECTION = /(?<![a-z])(up|do|deploy|migration|down|rollbacks?|undo|revert)(?![a-z])/gi;
const COMMENT_LINE = /^[ \t]*--[- \t]*(.*)/gm;
const VERSION = /^[Vv]?\d|^[BU]\d[\d._]*__/;
const TIMESTAMP = /\d{10,}/;

/** The files that make a schema, in the order in which they run. */
export interface Layout {
  readonly files: readonly string[];
  /** The migrations, which meet only what ran before them. Those that a baseline stands for are not among `files`. */
  readonly steps: ReadonlySet<string>;
}

export function hasVersion(name: string): boolean {
  return VERSION.test(name) || TIMESTAMP.test(name);
}

/** Whether the file's name, or its folder's as in Prisma, has a version. */
export function isVersioned(path: string): boolean {
  return hasVersion(basename(path)) || hasVersion(basename(dirname(path)));
}

/** What an up migration's path and its down migration's have in common. */
export function stemOf(path: string): string {
  return path
    .replace(/([\\/])U(?=\d[\d._]*__)/, "$1V")
    .replace(DIRECTION, "")
    .replace(/[\\/._-]+/g, "-");
}

function isMarkedDown(path: string): boolean {
  const plain = path.replaceAll("\\", "/");
  return PLAINLY_DOWN.test(plain) || TOOLS.some(({ downFile }) => downFile?.test(plain));
}

/** In `2_drill_down.sql` the word may be a part of the description. It is a direction only if there is an up to match. */
export function withoutDownFiles(paths: readonly string[]): string[] {
  const mayBeDown = (path: string): boolean => DOWN_WORD.test(basename(path));
  const unmarked = paths.filter((path) => !isMarkedDown(path));
  if (!unmarked.some(mayBeDown)) return unmarked;
  const ups = unmarked.filter((path) => !mayBeDown(path));
  const stems = new Set(ups.map(stemOf));
  const isStray = (path: string): boolean => !isVersioned(path) && ups.some(isVersioned);
  return unmarked.filter((path) => !mayBeDown(path) || !(stems.has(stemOf(path)) || isStray(path)));
}

function starts(half: "up" | "down", mark: RegExpExecArray): boolean {
  return TOOLS.some(({ sections }) => sections?.[half]?.test(mark[1] ?? ""));
}

function sectionMarksIn(text: string): RegExpExecArray[] {
  return [...text.matchAll(COMMENT_LINE)].filter((mark) => starts("up", mark) || starts("down", mark));
}

/** The parts of a migration's text that are run on the way down. */
export function downSectionsOf(text: string): Span[] {
  const marks = sectionMarksIn(text);
  return marks.flatMap((mark, index) =>
    starts("up", mark) ? [] : { start: mark.index, end: marks[index + 1]?.index ?? text.length },
  );
}

/** The part of a migration's text that is run on the way up. */
export function upPartOf(written: string): string {
  const text = TOOLS.reduce((done, { uncomment }) => uncomment?.(done) ?? done, written);
  const marks = sectionMarksIn(text);
  const kept = marks.map((mark, index) => (starts("up", mark) ? text.slice(mark.index, marks[index + 1]?.index) : ";"));
  return text.slice(0, marks[0]?.index) + kept.join("\n");
}

/** 2 comes before 10. Where every name has a timestamp, that counts first, whatever stands before it. */
function inNaturalOrder(paths: readonly string[]): string[] {
  const stampOf = (path: string): string => TIMESTAMP.exec(basename(path))?.[0] ?? "";
  const isStamped = paths.every(stampOf);
  const keyOf = (path: string): string =>
    `${isStamped ? stampOf(path) : ""} ${path}`.replace(/\d+/g, (digits) => digits.padStart(24, "0")).toLowerCase();
  return paths
    .map((path) => [keyOf(path), path] as const)
    .sort(([a], [b]) => Number(a > b) - Number(a < b))
    .map(([, path]) => path);
}

/** Leaves out down migrations, and puts the rest in the order of the tool whose layout they have. */
export function layOut(paths: readonly string[], read: ReadFile): Layout {
  const ups = inNaturalOrder(withoutDownFiles(paths));
  const files = TOOLS.map(({ order }) => order?.(ups, read)).find((each) => each);
  return { files: files ?? ups, steps: new Set([...ups.filter(isVersioned), ...(files ?? [])]) };
}
