import { Catalog } from "../catalog/catalog.ts";
import { unknownName } from "../config/validate.ts";
import { LineMap } from "../source/line-map.ts";
import { wholeText, type Snippet } from "../source/snippet.ts";
import type { Span } from "../syntax/ast.ts";
import { transitionTablesIn } from "../syntax/script/transition-tables.ts";
import { Diagnostics, type Reported } from "./diagnostics.ts";
import { FileLinter } from "./file-linter.ts";
import { Identities } from "./identities.ts";
import { placeOf, withoutEchoes, withoutRepeats } from "./repeats.ts";
import { Ledger } from "./ledger.ts";
import { compareText, namesOfRule, type FileResult } from "./result.ts";
import { sourceOf, type Subject } from "./statements.ts";
import { DIRECTIVE_NAMES, Suppressions } from "./suppressions.ts";

function isJudged({ active, span, origin }: Reported): boolean {
  return active.rule.on === "unread" || origin.variant.isJudged?.(span.start) !== false;
}

async function findingsIn(snippets: readonly Snippet[], subject: Subject, lines: LineMap): Promise<Reported[]> {
  const linter = new FileLinter(subject);
  for (const snippet of snippets) await linter.snippet(snippet, new Suppressions(lines));
  return withoutRepeats(linter.reported);
}

function misspeltComments(suppressions: Suppressions, { file, settings }: Subject): string[] {
  const { rules, rulesOff } = settings;
  const known = [...rules.map(({ rule }) => rule.id), ...rulesOff];
  const directives = suppressions
    .unknownDirectives()
    .map(({ line, name }) => `${file}:${line}: "${name}" does nothing; write one of ${DIRECTIVE_NAMES.join(", ")}`);
  const rulesNamed = suppressions
    .unknownIds((id) => known.includes(id))
    .map(({ line, id }) => `${file}:${line}: a comment names an ${unknownName("rule", id, known)}`);
  return [...directives, ...rulesNamed];
}

export async function lintSource(subject: Subject): Promise<FileResult> {
  const { file, text, settings } = subject;
  const lines = new LineMap(text);
  const suppressions = new Suppressions(lines);
  const { snippets, comments, released, dependencies, notice, provenance } = await sourceOf(subject);
  const ledger = provenance && new Ledger(provenance);
  const linter = new FileLinter({ ...subject, catalog: new Catalog(subject.catalog) }, ledger);
  for (const comment of comments) suppressions.add(text.slice(comment.start, comment.end), comment);
  for (const snippet of snippets) await linter.snippet(snippet, suppressions);
  linter.finish();

  // Comments are asked first, so that one which silences a hidden finding counts as used.
  const unsilenced = withoutEchoes(linter.reported.splice(0), settings.isPedantic).filter(
    (each) => !namesOfRule(each.active.rule.id).some((id) => suppressions.silences(id, placeOf(each))),
  );
  const live = unsilenced.filter((each) => !linter.history.holds(each) && isJudged(each));
  const kept = withoutRepeats(live.filter(({ problem }) => settings.isPedantic || !problem.isDoubtful));
  const variant = { text, toFile: (span: Span): Span => span };
  for (const comment of suppressions.idle(settings.rulesOff)) {
    const snippet: Snippet = { ...wholeText(text, undefined), ...comment, variants: [variant] };
    linter.run("idleComment", comment, () => ({ snippet, variant, statement: comment, chunk: comment }));
  }
  const identities = new Identities(text);
  const former = kept.length > 0 ? released?.() : undefined;
  if (former) await identities.recall(kept, former, () => findingsIn(former, subject, lines));
  const diagnostics = new Diagnostics(file, text, lines, identities);
  const findings = [...kept, ...linter.reported].map((each) => diagnostics.of(each));
  findings.sort((a, b) => a.line - b.line || a.column - b.column || compareText(a.rule, b.rule));
  const transitionTables = linter.undefinedTables.size > 0 ? transitionTablesIn(text) : undefined;
  const missingTables = [...linter.undefinedTables].filter((name) => !transitionTables?.has(name));
  const gaps = subject.hasSchema ? { missingTables } : { lacksSchema: !settings.schema };
  const notices = [...(notice ? [`${file}: ${notice}`] : []), ...misspeltComments(suppressions, subject)];
  return {
    file,
    findings,
    statements: linter.statements,
    analyzed: linter.analyzed,
    dependencies: dependencies?.(),
    ...(notices.length > 0 && { notices }),
    ...(missingTables.length > 0 && gaps),
  };
}
