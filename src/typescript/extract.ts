import type { Node } from "oxc-parser";
import { dialectOfText, type Dialects } from "../source/infer-dialect.ts";
import type { Snippet, Source } from "../source/snippet.ts";
import type { Span } from "../syntax/ast.ts";
import type { Dialect } from "../syntax/dialect.ts";
import { destinationOf, namesAround, type Destination } from "./destination.ts";
import { nestingOf } from "./nesting.ts";
import { parseProgram, parseSkeleton, type Parsed } from "./parse.ts";
import { pathOf, ProgramIndex, unwrap } from "./program.ts";
import { releasedReader, stringReader, type StringReader } from "./read-strings.ts";
import { foreignEngineOf, isSqlTag, likenessOf } from "./recognise.ts";
import type { Imports } from "./values/module.ts";
import { variantsOf, type Piece } from "./variants.ts";
import type { Vocabulary } from "./vocabulary.ts";

export interface ExtractOptions extends Dialects {
  readonly vocabulary: Vocabulary;
  readonly imports: Imports;
  dialectOfImports(modules: readonly string[]): Dialect | undefined;
}

const MAY_START_SQL =
  /^\s*(?:$|[(\uFFFC]|--|\/\*|(?:select|insert|replace|merge|update|delete|with|create|alter|drop|do|begin|start|explain|set|pragma)\b)/i;
const MARKER = /\/\*\s*sql\s*\*\/\s*$/i;
/** How a statement goes on after a hole that holds its start. */
const CLAUSE = /\b(select|from|where|join|set|values|union|order by|group by|limit|and|returning)\b/i;

/** A hole for whatever is put after the string. */
function openEnd(node: Span): Piece[] {
  const at = { start: node.end - 1, end: node.end - 1 };
  return [
    { kind: "text", text: "\n", ...at },
    { kind: "hole", hole: { name: "…", mayBeColumn: true }, ...at },
  ];
}

/** The text that an expression is seen to start with. It is empty where that takes evaluating. */
function startOf(written: Node): string {
  const node = unwrap(written);
  if (node.type === "TaggedTemplateExpression") return startOf(node.quasi);
  if (node.type === "TemplateLiteral") return node.quasis[0]?.value.cooked ?? "";
  if (node.type === "BinaryExpression") return startOf(node.left);
  return node.type === "Literal" ? String(node.value) : "";
}

interface Found {
  readonly node: Node;
  readonly snippet: Snippet;
  readonly destination: Destination;
}

/** The SQL statements in a TypeScript or JavaScript file. */
export function extractSql(path: string, text: string, options: ExtractOptions): Source {
  try {
    const parsed = parseProgram(path, text);
    if (parsed) return extractFrom(path, parsed, text, options);
  } catch (error) {
    // A chain of thousands of calls is too deep to follow.
    if (!(error instanceof RangeError)) throw error;
  }
  return extractFrom(path, parseSkeleton(path, text), text, options);
}

function extractFrom(path: string, { result, openEnds }: Parsed, text: string, options: ExtractOptions): Source {
  const program = new ProgramIndex(result.program, text);
  const { vocabulary, imports } = options;
  const snippetsBy = (reader: StringReader): Snippet[] => new Extraction(program, reader, openEnds, options).snippets();
  return {
    snippets: snippetsBy(stringReader(path, program, vocabulary, imports)),
    comments: result.comments,
    released: () => snippetsBy(releasedReader(program, vocabulary)),
  };
}

/** Picks the statements from among one file's strings. */
class Extraction {
  private readonly program: ProgramIndex;
  private readonly reader: StringReader;
  private readonly openEnds: Parsed["openEnds"];
  private readonly options: ExtractOptions;
  private readonly importedDialect: Dialect | undefined;
  private readonly otherEngines: string;
  private readonly literals: ReadonlySet<Node>;
  /** The strings that are part of another, and those of them that were seen with all that is added to them. */
  private readonly inlined = new Set<Node>();
  private readonly builtOn = new Set<Node>();

  constructor(program: ProgramIndex, reader: StringReader, openEnds: Parsed["openEnds"], options: ExtractOptions) {
    this.program = program;
    this.reader = reader;
    this.openEnds = openEnds;
    this.options = options;
    const { imports, text } = program;
    this.importedDialect = options.dialectOfImports(imports) ?? (/\bD1Database\b/.test(text) ? "sqlite" : undefined);
    const hasDriver = this.importedDialect || imports.some((module) => options.imports.isLibrary(module));
    this.otherEngines = hasDriver ? "" : imports.join(" ");
    this.literals = new Set(program.strings);
  }

  snippets(): Snippet[] {
    const found = this.reader.candidates.flatMap((node) => this.statementAt(node) ?? []);
    const isOnlyPart = ({ node, destination: { isRun, isHandedOn, mayGoOn } }: Found): boolean =>
      (this.inlined.has(node) && !isRun && !isHandedOn) || (this.builtOn.has(node) && mayGoOn);
    const whole = found.filter((each) => !isOnlyPart(each));
    return whole.map(({ snippet }) => snippet).sort((a, b) => a.start - b.start);
  }

  private isMarked(node: Node, { isRun }: Destination): boolean {
    const isTagged = node.type === "TaggedTemplateExpression" && isSqlTag(pathOf(node.tag), this.options.vocabulary);
    return isTagged || isRun || MARKER.test(this.program.text.slice(Math.max(0, node.start - 40), node.start));
  }

  private statementAt(node: Node): Found | undefined {
    const start = startOf(node);
    if (!MAY_START_SQL.test(start) || (node.type === "Literal" && !start.trim())) return undefined;
    if (this.inlined.has(node) && node.parent?.type !== "VariableDeclarator" && node.parent?.type !== "Property")
      return undefined;
    const destination = destinationOf(node, this.program, this.options.vocabulary);
    const isMarked = this.isMarked(node, destination);
    // Most strings that start with a hole are no SQL, and to find that out could mean reading other files.
    const isLiteral = this.literals.has(node);
    if (isLiteral && !start.trim() && !isMarked && !CLAUSE.test(this.program.sourceOf(node))) return undefined;

    const { ways, inlined, obstacle } = this.reader.read(node);
    const closed = variantsOf(ways);
    const sample = closed[0]?.text ?? "";
    const likeness = likenessOf(sample, isMarked);
    if (likeness === "none") return undefined;
    // A constant that a message quotes is still a query of its own.
    const isInside = (part: Node): boolean => part.start >= node.start && part.end <= node.end;
    const parts = [...inlined].filter((part) => part !== node && (!destination.isProse || isInside(part)));
    for (const part of parts) this.inlined.add(part);
    if (destination.isProse) return undefined;
    if (!isLiteral) for (const part of parts) this.builtOn.add(part);

    // Text that is built in steps is placed at the string that starts it.
    const first = ways[0]?.[0]?.start ?? node.start;
    const starts = (part: Node): boolean => this.literals.has(part) && part.start <= first && first < part.end;
    const head = isLiteral ? node : (parts.findLast(starts) ?? node);
    const mayGoOn = (destination.mayGoOn || !!this.openEnds?.has(node.end)) && !/;\s*$/.test(sample);
    const tag = head.type === "TaggedTemplateExpression" ? pathOf(head.tag) : "";
    const snippet: Snippet = {
      start: head.start,
      end: head.end,
      hostStart: statementAround(head).start,
      variants: mayGoOn ? variantsOf(ways.map((pieces) => [...pieces, ...openEnd(node)])) : closed,
      dialect: this.options.dialect ?? this.importedDialect ?? dialectOfText(sample) ?? this.options.packageDialect,
      isEmbedded: true,
      nesting: mayGoOn ? "likely" : nestingOf(node, sample, destination),
      isDoubtful: likeness === "doubtful",
      foreignEngine: foreignEngineOf(sample, `${namesAround(node)} ${tag} ${this.otherEngines}`),
      obstacle,
    };
    return { node, snippet, destination };
  }
}

function statementAround(node: Node): Node {
  return !node.parent || /(Statement|Declaration|Definition|^Property)$/.test(node.type)
    ? node
    : statementAround(node.parent);
}
