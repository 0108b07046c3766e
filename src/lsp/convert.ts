import type { TextDocument } from "vscode-languageserver-textdocument";
import {
  CodeActionKind,
  DiagnosticSeverity,
  type CodeAction,
  type Diagnostic as LspDiagnostic,
  type Position,
  type TextEdit,
} from "vscode-languageserver/node.js";
import type { Diagnostic, Fix } from "../linter/result.ts";
import { withHelp } from "../report/report.ts";
import type { Language } from "../source/paths.ts";

function position(line: number, column: number): Position {
  return { line: line - 1, character: column - 1 };
}

function insertion(at: Position, newText: string): TextEdit {
  return { range: { start: at, end: at }, newText };
}

function toTextEdit({ start, end, text }: Fix["edits"][number]): TextEdit {
  return { range: { start: position(start.line, start.column), end: position(end.line, end.column) }, newText: text };
}

export function toDiagnostic(finding: Diagnostic): LspDiagnostic {
  return {
    range: { start: position(finding.line, finding.column), end: position(finding.endLine, finding.endColumn) },
    severity: finding.severity === "error" ? DiagnosticSeverity.Error : DiagnosticSeverity.Warning,
    code: finding.rule,
    source: "sqllint",
    message: withHelp(finding, "\n"),
  };
}

/** A setting that could not be loaded is shown at the top of each file that it applies to. */
export function failureDiagnostic(message: string): LspDiagnostic {
  return {
    range: { start: position(1, 1), end: position(2, 1) },
    severity: DiagnosticSeverity.Error,
    source: "sqllint",
    message,
  };
}

function disableEdit({ anchorLine, rule }: Diagnostic, document: TextDocument, language: Language): TextEdit {
  const start = position(anchorLine, 1);
  const indent = /^[ \t]*/.exec(document.getText({ start, end: position(anchorLine + 1, 1) }))?.[0] ?? "";
  const lineEnd = /\r\n|\n|\r/.exec(document.getText())?.[0] ?? "\n";
  return insertion(start, `${indent}${language === "sql" ? "--" : "//"} sqllint-disable-next-line ${rule}${lineEnd}`);
}

export function quickFixes(finding: Diagnostic, document: TextDocument, language: Language): CodeAction[] {
  const action = (title: string, edits: TextEdit[], isPreferred: boolean): CodeAction => ({
    title,
    kind: CodeActionKind.QuickFix,
    diagnostics: [toDiagnostic(finding)],
    isPreferred,
    edit: { changes: { [document.uri]: edits } },
  });
  const { fix, rule } = finding;
  return [
    ...(fix ? [action(fix.title, fix.edits.map(toTextEdit), true)] : []),
    ...(rule === "unused-suppression"
      ? []
      : [action(`Disable ${rule} for this line`, [disableEdit(finding, document, language)], false)]),
  ];
}
