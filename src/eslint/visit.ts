import type { Linter } from "eslint";
import { createRequire } from "node:module";
import { dirname } from "node:path";
import { PACKAGE_ROOT } from "../config/package.ts";
import { languageOf } from "../source/paths.ts";
import type { LintedFile } from "./linted-file.ts";
import { ALL_ON, PREFIX, rulesOver } from "./rules.ts";

type Message = Linter.LintMessage;
type Block = string | Linter.ProcessorFile;

const require = createRequire(import.meta.url);
/** The files that ESLint lints only if a config names them, and that its own parser does not read. */
const DIALECT_OF_JAVASCRIPT = /\.([cm]?ts|[jt]sx)$/i;
const TYPESCRIPT_PARSER = /@typescript-eslint[\\/]parser[\\/]/;
const WARNING = 1;

function isTypescriptParserLoaded(): boolean {
  return Object.keys(require.cache).some((path) => TYPESCRIPT_PARSER.test(path));
}

/** Runs our rules alone, in an ESLint that has none of the user's config. */
function lintApart(file: LintedFile): Message[] {
  const paths = [dirname(file.path), PACKAGE_ROOT, ...process.argv.slice(1, 2).map((script) => dirname(script))];
  const eslint = require(require.resolve("eslint", { paths })) as { Linter: typeof Linter };
  const linter = new eslint.Linter();
  const config = { plugins: { sqllint: { rules: rulesOver(() => file) } }, rules: ALL_ON };
  return linter.verify(file.standIn, config);
}

/**
 * One file's way through ESLint. A program goes to the user's own parser and rules untouched. Where that parser cannot
 * read the file, our rules run on its stand-in, so that ESLint still applies its levels and its disable comments.
 */
export class Visit {
  readonly file: LintedFile;
  readonly blocks: readonly Block[];
  /** ESLint drops a named block that its config ignores. */
  wasReached = false;
  private readonly isSql: boolean;
  /** Whether the file has a problem, or perhaps a comment that disables one in vain. */
  private readonly needsRules: boolean;

  constructor(file: LintedFile, rawText: string) {
    this.file = file;
    this.isSql = languageOf(file.path) === "sql";
    this.needsRules = file.problems.length > 0 || file.text.includes(this.isSql ? "eslint-" : PREFIX);
    this.blocks = [...(this.isSql ? [] : [rawText]), ...this.standInBlocks()];
  }

  /**
   * Rules that need types throw on a file that their config does not foresee, and typescript-eslint would keep a
   * stand-in as the text of the TypeScript file that it is named after.
   */
  private standInBlocks(): Block[] {
    if (!this.needsRules || !(this.isSql || DIALECT_OF_JAVASCRIPT.test(this.file.path))) return [];
    if (!isTypescriptParserLoaded()) return [this.file.standIn];
    return this.isSql ? [{ filename: "sqllint.ts", text: this.file.standIn }] : [];
  }

  /** A sound file, which only ESLint's lack of a parser for it makes wrong. A parser's faulty settings have no line. */
  private lacksParser({ line }: Message): boolean {
    return !!line && DIALECT_OF_JAVASCRIPT.test(this.file.path) && this.file.syntax.isValid;
  }

  private fromStandIn(messages: readonly Message[] | undefined): Message[] {
    if (!this.needsRules) return [];
    const isUsable = messages && !messages.some(({ fatal }) => fatal) && (this.wasReached || !this.hasNamedBlock);
    const isOurs = ({ ruleId, message }: Message): boolean =>
      ruleId === null ? this.isSql || message.includes(PREFIX) : ruleId.startsWith(PREFIX);
    // ESLint's fix for an idle comment has the stand-in's offsets.
    return (isUsable ? messages : lintApart(this.file)).filter(isOurs).map((each) => ({ ...each, fix: undefined }));
  }

  private get hasNamedBlock(): boolean {
    return this.blocks.some((block) => typeof block !== "string");
  }

  private atOwnLevel(message: Message): Message {
    const problem = this.file.problems.find(
      (each) => each.line === message.line && PREFIX + each.rule === message.ruleId && each.message === message.message,
    );
    return problem?.severity === "warning" ? { ...message, severity: WARNING } : message;
  }

  private chosenFrom([first, second]: readonly Message[][]): Message[] {
    if (this.isSql) return this.fromStandIn(first);
    const fatal = first?.find((message) => message.fatal && message.ruleId === null);
    if (!fatal || first?.length !== 1 || !fatal.message.startsWith("Parsing error")) return first ?? [];
    return [...(this.lacksParser(fatal) ? [] : [fatal]), ...this.fromStandIn(second)];
  }

  /** `lists` has ESLint's messages for each block. */
  messages(lists: readonly Message[][]): Message[] {
    return this.chosenFrom(lists).map((message) => this.atOwnLevel(message));
  }
}
