// Prisma's parser takes only its own version's schemas, and leaves out what the client cannot query. These edits make it
// give every table of versions 5 to 7.
import type { SchemaFile } from "../../../catalog/schema.ts";
import type { PrismaField } from "./datamodel.ts";

/** A unique field for the tables that need no key, since a model must have one. It is no column. */
export const STAND_IN = "sqllintStandIn";
const STAND_IN_FIELD = `${STAND_IN} Int @unique\n`;

const STRING_OR_COMMENT = /"(?:[^"\\\n]|\\.)*"|\/\/.*|\/\*[^]*?\*\//g;
const BLOCK = /^([ \t]*)(model|view|generator|datasource)(\s+)(\S+?)(\s*\{)((?:"(?:[^"\\\n]|\\.)*"|[^"}])*)\}/gm;
const CONNECTION_SETTING = /\b(url|directUrl|shadowDatabaseUrl|extensions)\s*=\s*(\[[^\]]*\]|.*)/g;
const UNSUPPORTED_FIELD = /^[ \t]*(\S+)[ \t]+Unsupported\("(\w*).*?"\)(\?|\[\])?(.*)/gm;
const GENERATOR = 'generator sqllint {\nprovider = "none"\npreviewFeatures = ["partialIndexes", "shardKeys"]\n}\n';
const DATASOURCE = 'datasource db {\nprovider = "postgresql"\n}\n';

export interface Prepared {
  readonly files: readonly SchemaFile[];
  readonly provider: string | undefined;
  readonly views: ReadonlySet<string>;
  /** The `Unsupported` fields of each model. */
  readonly unsupported: ReadonlyMap<string, readonly PrismaField[]>;
}

function onlyLineBreaks(text: string): string {
  return text.replace(/[^\n]/g, "");
}

function withoutComments(text: string): string {
  return text
    .replace(/\r\n?/g, "\n")
    .replace(STRING_OR_COMMENT, (match) => (match.startsWith('"') ? match : ` ${onlyLineBreaks(match)}`));
}

function unsupportedIn(body: string): PrismaField[] {
  return [...body.matchAll(UNSUPPORTED_FIELD)].map(([, name = "", type = "", arity, attributes = ""]) => ({
    name,
    dbName: /@map\([^"]*"(.*?)"/.exec(attributes)?.[1] ?? null,
    kind: "scalar",
    type,
    isList: arity === "[]",
    isRequired: arity !== "?",
    isUnique: /@unique\b(?!.*\bwhere\s*:)/.test(attributes),
    hasDefaultValue: attributes.includes("@default("),
  }));
}

/** The number that a line of a prepared file had as it was written. Only a stand-in adds a line. */
export function writtenLine({ text }: SchemaFile, line: number): number {
  return line - text.split("\n", line - 1).filter((each) => each.includes(STAND_IN)).length;
}

export function prepare(written: readonly SchemaFile[]): Prepared {
  const views = new Set<string>();
  const unsupported = new Map<string, PrismaField[]>();
  let datasource: string | undefined;
  const edit = (block: string, ...parts: string[]): string => {
    const [, keyword, gap, name = "", brace, body = ""] = parts;
    if (keyword === "generator") return onlyLineBreaks(block);
    if (keyword === "datasource") return (datasource = block.replace(CONNECTION_SETTING, onlyLineBreaks));
    unsupported.set(name, unsupportedIn(body));
    // What a view may declare differs between versions, so it is read as a model.
    if (keyword === "view") views.add(name);
    const mayLackKey = keyword === "view" || body.includes("@@ignore");
    return `model${gap}${name}${brace}${body.replace(/@?@ignore\b/g, "")}${mayLackKey ? STAND_IN_FIELD : ""}}`;
  };
  const files = written.map((file) => ({ ...file, text: withoutComments(file.text).replace(BLOCK, edit) }));
  return {
    files: [...files, { path: files[0]?.path ?? "", text: GENERATOR + (datasource ? "" : DATASOURCE) }],
    provider: /\bprovider\s*=\s*"(\w+)"/.exec(datasource ?? "")?.[1],
    views,
    unsupported,
  };
}
