import type { Source } from "../source/snippet.ts";
import { isComponent, scriptsOf } from "./components.ts";
import { Extraction, type ExtractOptions } from "./extraction.ts";
import { parseProgram, parseSkeleton, syntaxErrorIn, type Parsed } from "./parse.ts";
import { ProgramIndex } from "./program.ts";
import { releasedReader, stringReader, type StringReader } from "./read-strings.ts";
import { Evaluator } from "./values/evaluator.ts";
import { Module } from "./values/module.ts";

/** A program's SQL, and the means to ask more about its values. */
interface Extracted extends Source {
  readonly file: Module;
  readonly evaluator: Evaluator;
}

function extractFrom(path: string, { result, openEnds }: Parsed, text: string, options: ExtractOptions): Extracted {
  const program = new ProgramIndex(result.program, text);
  const { vocabulary, imports } = options;
  const extraction = (reader: StringReader): Extraction => new Extraction(program, reader, openEnds, options);
  const evaluator = new Evaluator(imports);
  const file = new Module(path, program, evaluator.trace);
  const dialect = options.dialect ?? options.dialectOfImports(program.imports) ?? options.packageDialect;
  const built = options.findBuilt?.(file, evaluator, dialect);
  return {
    file,
    evaluator,
    snippets: extraction(stringReader(file, evaluator, vocabulary, built?.own)).snippets(built),
    comments: result.comments,
    released: () => extraction(releasedReader(program, vocabulary)).snippets(),
  };
}

/** The SQL statements in a TypeScript or JavaScript file, or in a component's scripts. */
export function extractSql(path: string, written: string, options: ExtractOptions): Extracted {
  const text = isComponent(path) ? scriptsOf(path, written) : written;
  try {
    const parsed = parseProgram(path, text);
    if (parsed) return extractFrom(path, parsed, text, options);
  } catch (error) {
    // A chain of thousands of calls is too deep to follow.
    if (!(error instanceof RangeError)) throw error;
  }
  const fault = syntaxErrorIn(path, text);
  const cause = fault ? `line ${fault.line} cannot be parsed (${fault.message})` : "it is nested too deeply";
  return {
    ...extractFrom(path, parseSkeleton(path, text), text, options),
    notice: `${cause}, so only its strings were read`,
  };
}
