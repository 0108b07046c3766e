import type { Node } from "oxc-parser";
import type { FileKind } from "../source/file-kind.ts";
import { dialectOfText, type Dialects } from "../source/infer-dialect.ts";
import type { Snippet, Variant } from "../source/snippet.ts";
import type { Span } from "../syntax/ast.ts";
import type { Dialect } from "../syntax/dialect.ts";
import { isInside } from "../syntax/span.ts";
import { destinationOf, namesAround, type Destination } from "./destination.ts";
import { HOLDS_SUBQUERY, isExpression, subqueriesOf } from "./fragments.ts";
import { likenessOf, mayStartStatement, type Marking } from "./likeness.ts";
import { nestingOf } from "./nesting.ts";
import { foreignEngineOf } from "./other-engines.ts";
import type { Parsed } from "./parse.ts";
import { pathOf, statementAround, unwrap, type ProgramIndex } from "./program.ts";
import type { StringReader } from "./read-strings.ts";
import { isDriverCall, isSqlTag } from "./recognise.ts";
import type { Writing } from "./sql-text.ts";
import type { Evaluator } from "./values/evaluator.ts";
import type { Imports, Module } from "./values/module.ts";
import { variantsOf, type Piece } from "./variants.ts";
import type { Vocabulary } from "./vocabulary.ts";

export interface BuiltQueries {
  readonly snippets: readonly Snippet[];
  /** The calls and strings that they are made of. */
  readonly used: ReadonlySet<Node>;
  /** The libraries' tables and columns, as SQL. */
  readonly own: Writing["own"];
}

export interface ExtractOptions extends Dialects {
  /** Reads the queries that libraries' methods build. */
  readonly findBuilt?: ((file: Module, evaluator: Evaluator, dialect: Dialect | undefined) => BuiltQueries) | undefined;
  readonly vocabulary: Vocabulary;
  readonly imports: Imports;
  readonly kind: FileKind;
  dialectOfImports(modules: readonly string[]): Dialect | undefined;
}

const MARKER = /\/\*\s*sql\s*\*\/\s*$/i;
/** How a statement goes on after a hole that holds its start. */
const CLAUSE = /\b(select|from|where|join|set|values|union|order by|group by|limit|and|returning)\b/i;
/** These take a part of a statement as readily as a whole one. */
const TAKES_FRAGMENTS = /\.(raw|unsafe)$/;

/** A hole for whatever is put after the string. */
function openEnd(node: Span): Piece[] {
  const at = { start: node.end - 1, end: node.end - 1 };
  return [
    { kind: "text", text: "\n", ...at },
    { kind: "hole", hole: { name: "…", mayBeColumn: true }, ...at },
  ];
}

/** The first operand of a sum, or the first hole of a template that starts with one. Constants are followed. */
function openingOf(written: Node, program: ProgramIndex, depth = 0): Node {
  const node = unwrap(written);
  if (node.type === "TaggedTemplateExpression") return openingOf(node.quasi, program, depth);
  if (node.type === "BinaryExpression" && node.operator === "+") return openingOf(node.left, program, depth);
  const isBlank = node.type === "TemplateLiteral" && !node.quasis[0]?.value.cooked?.trim();
  const inner = isBlank ? node.expressions[0] : program.constantOf(node);
  return inner && depth < 8 ? openingOf(inner, program, depth + 1) : node;
}

/** Undefined for what is not written as text. */
function textOf(node: Node): string | undefined {
  if (node.type === "TemplateLiteral") return node.quasis[0]?.value.cooked ?? "";
  return node.type === "Literal" ? String(node.value) : undefined;
}

function tagOf(node: Node): string {
  return node.type === "TaggedTemplateExpression" ? pathOf(node.tag) : "";
}

function isAwaited({ parent }: Node): boolean {
  return parent?.type === "AwaitExpression";
}

/** A string, and what is known of where it goes. */
interface Candidate {
  readonly node: Node;
  readonly destination: Destination;
  readonly marking: Marking;
}

interface Found extends Candidate {
  readonly snippet: Snippet;
}

/** Picks the statements from among one file's strings. */
export class Extraction {
  private readonly program: ProgramIndex;
  private readonly reader: StringReader;
  private readonly openEnds: Parsed["openEnds"];
  private readonly options: ExtractOptions;
  private readonly importedDialect: Dialect | undefined;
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
    this.literals = new Set(program.strings);
  }

  snippets(built?: BuiltQueries): Snippet[] {
    const found = this.reader.candidates.flatMap((node) => this.statementAt(node) ?? []);
    const isOnlyPart = ({ node, destination: { isRun, isHandedOn, mayGoOn } }: Found): boolean =>
      (this.inlined.has(node) && !isRun && !isHandedOn) ||
      (this.builtOn.has(node) && mayGoOn) ||
      (!!built?.used.has(node) && !isRun);
    const statements = found.filter((each) => !isOnlyPart(each)).map(({ snippet }) => snippet);
    for (const { node } of found) this.inlined.add(node);
    for (const node of built?.used ?? []) this.inlined.add(node);
    const fragments = this.program.strings.flatMap((node) => this.fragmentAt(node) ?? []);
    return [...statements, ...fragments, ...this.unseen(), ...(built?.snippets ?? [])].sort(
      (a, b) => a.start - b.start,
    );
  }

  private candidateAt(node: Node): Candidate {
    const destination = destinationOf(node, this.program, this.options.vocabulary);
    const isTagged = isSqlTag(tagOf(node), this.options.vocabulary);
    const runs = (call: Node): boolean =>
      isDriverCall(pathOf(call)) && (!TAKES_FRAGMENTS.test(pathOf(call)) || isAwaited(call));
    if ((isTagged && isAwaited(node)) || destination.calls.some(runs)) return { node, destination, marking: "run" };
    const hasMarker = MARKER.test(this.program.text.slice(Math.max(0, node.start - 40), node.start));
    return { node, destination, marking: isTagged || destination.isRun || hasMarker ? "marked" : "none" };
  }

  /** Tests quote SQL, often wrong on purpose, for code that is no database. */
  private isOnlyQuoted({ destination, marking }: Candidate): boolean {
    if (destination.isProse) return true;
    const isWrapper = (call: Node): boolean => isAwaited(call) && /(sql|query|exec\w*|rows?)$/i.test(pathOf(call));
    return this.options.kind === "test" && marking === "none" && !destination.calls.some(isWrapper);
  }

  /** A quick look, since most strings are no SQL, and to find that out could mean reading other files. */
  private mayBeStatement(node: Node): boolean {
    const { program } = this;
    if (node.type === "Literal" && !textOf(node)?.trim()) return false;
    if (!this.literals.has(node)) return true;
    if (node.parent?.type === "CallExpression" && isDriverCall(pathOf(node.parent))) return true;
    const opening = openingOf(node, program);
    const start = textOf(opening);
    if (start !== undefined) return mayStartStatement(start);
    const isImported = program.importBehind(opening) !== undefined;
    const mayBeText =
      isImported || opening.type === "ConditionalExpression" || this.isOwnCall(opening) || !!tagOf(node);
    return CLAUSE.test(program.sourceOf(node)) || (mayBeText && this.candidateAt(node).marking !== "none");
  }

  private isOwnCall(node: Node): boolean {
    if (node.type !== "CallExpression") return false;
    return pathOf(node).endsWith(".join") || !!this.program.bindingOf(node.callee)?.isModuleLevel;
  }

  private statementAt(node: Node): Found | undefined {
    if (!this.mayBeStatement(node)) return undefined;
    if (this.inlined.has(node) && node.parent?.type !== "VariableDeclarator" && node.parent?.type !== "Property")
      return undefined;
    const candidate = this.candidateAt(node);
    const { destination, marking } = candidate;
    const isLiteral = this.literals.has(node);
    const { ways, inlined, obstacle } = this.reader.read(node);
    const closed = variantsOf(ways);
    const sample = closed[0]?.text ?? "";
    const likeness = likenessOf(sample, marking);
    if (likeness === "none" || isExpression(sample)) return undefined;
    // A constant that a message quotes is still a query of its own.
    const isQuoted = this.isOnlyQuoted(candidate);
    const parts = [...inlined].filter((part) => part === node || !isQuoted || isInside(part, node));
    for (const part of parts) if (part !== node) this.inlined.add(part);
    if (isQuoted) return undefined;
    if (!isLiteral) for (const part of parts) if (part !== node) this.builtOn.add(part);

    // Text that is built in steps is placed at the string that starts it.
    const first = ways[0]?.[0]?.start ?? node.start;
    const starts = (part: Node): boolean => this.literals.has(part) && part.start <= first && first < part.end;
    const head = isLiteral ? node : (parts.find(starts) ?? node);
    const mayGoOn = (destination.mayGoOn || !!this.openEnds?.has(node.end)) && !/;\s*$/.test(sample);
    const variants = mayGoOn ? variantsOf(ways.map((pieces) => [...pieces, ...openEnd(node)])) : closed;
    const snippet = this.snippetOf(head, variants, candidate);
    const isWhole = variants.length === 1 && !variants[0]?.holes?.size && !obstacle;
    const isRun = marking === "run" || destination.calls.some((call) => isDriverCall(pathOf(call)));
    return {
      ...candidate,
      snippet: {
        ...snippet,
        code: { expression: node, parts: inlined },
        isRunAsWritten: isWhole && isRun && !!snippet.dialect && this.options.kind !== "test",
        nesting: mayGoOn ? "likely" : nestingOf(node, sample, destination),
        isDoubtful: likeness === "doubtful",
        obstacle,
      },
    };
  }

  /** The subqueries of a part of a statement, where the whole is not seen. */
  private fragmentAt(node: Node): Snippet | undefined {
    if (this.inlined.has(node) || !HOLDS_SUBQUERY.test(this.program.sourceOf(node))) return undefined;
    const candidate = this.candidateAt(node);
    const { ways, inlined, obstacle } = this.reader.read(node);
    const variants = variantsOf(ways).flatMap((variant) => subqueriesOf(variant) ?? []);
    const [first] = variants;
    if (!first) return undefined;
    for (const part of inlined) this.inlined.add(part);
    const marking = candidate.marking === "none" ? "none" : "marked";
    if (this.isOnlyQuoted(candidate) || likenessOf(first.text, marking) === "none") return undefined;
    return { ...this.snippetOf(node, variants, candidate), code: { expression: node, parts: inlined }, obstacle };
  }

  /** What a driver is given from a caller or a file. It cannot be analysed, but is counted. */
  private unseen(): Snippet[] {
    const calls = this.options.vocabulary.functions.flatMap((name) => this.program.members.get(name) ?? []);
    return calls.flatMap(({ parent: call }) => {
      const [given] = call?.type === "CallExpression" ? call.arguments : [];
      if (!call || !given || this.literals.has(given) || !isDriverCall(pathOf(call)) || !this.reader.isGiven(given))
        return [];
      const variants = variantsOf([
        [{ kind: "hole", hole: { name: pathOf(given), mayBeColumn: true }, ...spanOf(given) }],
      ]);
      const snippet = this.snippetOf(given, variants, this.candidateAt(given));
      return { ...snippet, isDoubtful: false, obstacle: "all of it is made at run time" };
    });
  }

  private snippetOf(node: Node, variants: readonly Variant[], candidate: Candidate): Snippet {
    const sample = variants[0]?.text ?? "";
    return {
      ...spanOf(node),
      hostStart: statementAround(node).start,
      variants,
      dialect: this.options.dialect ?? this.importedDialect ?? dialectOfText(sample) ?? this.options.packageDialect,
      isEmbedded: true,
      nesting: "likely",
      isDoubtful: true,
      foreignEngine: foreignEngineOf(sample, this.surroundingsOf(candidate)),
    };
  }

  /** The names that may show which engine a string is for. */
  private surroundingsOf({ node, destination: { calls } }: Candidate): string {
    const { program, options } = this;
    const runners = node.type === "TaggedTemplateExpression" ? [node.tag, ...calls] : calls;
    const sources = runners.map((runner) => program.importBehind(runner));
    const hasDriver = this.importedDialect || program.imports.some((module) => options.imports.isLibrary(module));
    // Where it is seen what runs it, the file's other imports say nothing.
    const isSeen = sources.length > 0 && sources.every((source) => source !== undefined);
    const imports = isSeen || hasDriver ? sources : program.imports;
    return [namesAround(node), ...runners.map(pathOf), ...imports].join(" ");
  }
}

function spanOf({ start, end }: Span): Span {
  return { start, end };
}
