import type { Node } from "oxc-parser";
import { dialectOfText, type Dialects } from "../source/infer-dialect.ts";
import type { Snippet, Source } from "../source/snippet.ts";
import type { Span } from "../syntax/ast.ts";
import type { Dialect } from "../syntax/dialect.ts";
import { destinationOf, namesAround } from "./destination.ts";
import { Evaluator, type Part } from "./evaluate.ts";
import { nestingOf } from "./nesting.ts";
import { parseProgram, parseSkeleton, type Parsed } from "./parse.ts";
import { pathOf, ProgramIndex } from "./program.ts";
import { foreignEngineOf, isSqlTag, likenessOf } from "./recognise.ts";
import { variantsOf } from "./variants.ts";
import type { Vocabulary } from "./vocabulary.ts";

export interface ExtractOptions extends Dialects {
  readonly vocabulary: Vocabulary;
  dialectOfImports(modules: readonly string[]): Dialect | undefined;
  importsLibrary(modules: readonly string[]): boolean;
}

const MAY_START_SQL =
  /^\s*(?:$|[(\uFFFC]|--|\/\*|(?:select|insert|replace|merge|update|delete|with|create|alter|drop|do|begin|start|explain|set|pragma)\b)/i;
const MARKER = /\/\*\s*sql\s*\*\/\s*$/i;

/** A hole for whatever is put after the string. */
function openEnd(node: Span): Part[] {
  const at = { start: node.end - 1, end: node.end - 1 };
  return [
    { kind: "text", text: "\n", ...at },
    { kind: "hole", hole: { name: "…", mayBeColumn: true }, ...at },
  ];
}

interface Found {
  readonly node: Node;
  readonly snippet: Snippet;
  /** Nothing but splices use it. */
  readonly isOnlySpliced: boolean;
}

/** The SQL statements in a TypeScript or JavaScript file. */
export function extractSql(path: string, text: string, options: ExtractOptions): Source {
  try {
    const parsed = parseProgram(path, text);
    if (parsed) return extractFrom(parsed, text, options);
  } catch (error) {
    // A chain of thousands of calls is too deep to follow.
    if (!(error instanceof RangeError)) throw error;
  }
  return extractFrom(parseSkeleton(path, text), text, options);
}

function extractFrom({ result, openEnds }: Parsed, text: string, options: ExtractOptions): Source {
  const program = new ProgramIndex(result.program, text);
  const evaluator = new Evaluator(program, options.vocabulary);
  const importedDialect =
    options.dialectOfImports(program.imports) ?? (/\bD1Database\b/.test(text) ? "sqlite" : undefined);
  const otherEngines = importedDialect || options.importsLibrary(program.imports) ? "" : program.imports.join(" ");
  const inlined = new Set<Node>();
  const found: Found[] = [];

  for (const node of program.strings) {
    if (node.type === "Literal" && !MAY_START_SQL.test(String(node.value))) continue;
    if (inlined.has(node) && node.parent?.type !== "VariableDeclarator" && node.parent?.type !== "Property") continue;
    const parts = evaluator.evaluate(node);
    const [first] = parts;
    if (!first || (first.kind === "text" && !MAY_START_SQL.test(first.text))) continue;
    const closed = variantsOf(parts);
    const sample = closed[0]?.text ?? "";
    if (likenessOf(sample, true) === "none") continue;

    const destination = destinationOf(node, program, options.vocabulary);
    const isTagged = node.type === "TaggedTemplateExpression" && isSqlTag(pathOf(node.tag), options.vocabulary);
    const isMarked = isTagged || destination.isRun || MARKER.test(text.slice(Math.max(0, node.start - 40), node.start));
    const likeness = likenessOf(sample, isMarked);
    if (likeness === "none") continue;
    // A constant that a message quotes is still a query of its own.
    for (const part of evaluator.inlined)
      if (part !== node && (!destination.isProse || (part.start >= node.start && part.end <= node.end)))
        inlined.add(part);
    if (destination.isProse) continue;

    const mayGoOn = (destination.mayGoOn || !!openEnds?.has(node.end)) && !/;\s*$/.test(sample);
    const snippet: Snippet = {
      start: node.start,
      end: node.end,
      hostStart: statementAround(node).start,
      variants: mayGoOn ? variantsOf([...parts, ...openEnd(node)]) : closed,
      dialect: options.dialect ?? importedDialect ?? dialectOfText(sample) ?? options.packageDialect,
      isEmbedded: true,
      nesting: mayGoOn ? "likely" : nestingOf(node, sample, destination),
      isDoubtful: likeness === "doubtful",
      foreignEngine: foreignEngineOf(
        sample,
        `${namesAround(node)} ${node.type === "TaggedTemplateExpression" ? pathOf(node.tag) : ""} ${otherEngines}`,
      ),
    };
    found.push({ node, snippet, isOnlySpliced: !destination.isRun && !destination.isHandedOn });
  }
  const snippets = found
    .filter(({ node, isOnlySpliced }) => !(isOnlySpliced && inlined.has(node)))
    .map(({ snippet }) => snippet);
  return { snippets, comments: result.comments };
}

function statementAround(node: Node): Node {
  return !node.parent || /(Statement|Declaration|Definition|^Property)$/.test(node.type)
    ? node
    : statementAround(node.parent);
}
