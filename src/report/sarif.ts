import { rulePage, VERSION } from "../config/package.ts";
import { withoutLocalLinks } from "./page.ts";
import { printableJson } from "./printable.ts";
import { fingerprints, withHelp, type Format } from "./report.ts";

/** In a SARIF message, brackets make a link and braces a placeholder. */
function plain(text: string): string {
  return text.replace(/[[\]\\]/g, "\\$&").replace(/[{}]/g, "$&$&");
}

function uriOf(file: string): string {
  return file
    .split("/")
    .map((part) => encodeURIComponent(part.replace(/\p{Cs}/gu, "\uFFFD")))
    .join("/");
}

export const format: Format = ({ findings, rules, failures, summary }) => {
  const prints = fingerprints(findings);
  const ids = [...new Set([...rules.map(({ id }) => id), ...findings.map(({ rule }) => rule)])];
  const descriptors = ids.map((id) => {
    const rule = rules.find((each) => each.id === id);
    const text = rule?.summary ?? id;
    const page = withoutLocalLinks(rulePage(id) ?? text);
    const level = rule?.level === "error" ? "error" : "warning";
    return {
      id,
      shortDescription: { text },
      fullDescription: { text },
      help: { text: page, markdown: page },
      defaultConfiguration: { level },
      properties: { tags: ["sql"], "problem.severity": level },
    };
  });
  const results = findings.map((finding, index) => ({
    ruleId: finding.rule,
    ruleIndex: ids.indexOf(finding.rule),
    level: finding.severity,
    message: { text: plain(withHelp(finding, "\n")) },
    locations: [
      {
        physicalLocation: {
          artifactLocation: { uri: uriOf(finding.file), uriBaseId: "%SRCROOT%" },
          region: {
            startLine: finding.line,
            startColumn: finding.column,
            endLine: finding.endLine,
            endColumn: finding.endColumn,
          },
        },
      },
    ],
    // This is the one key that GitHub code scanning reads.
    partialFingerprints: { primaryLocationLineHash: prints[index] },
  }));
  const invocation = {
    executionSuccessful: failures.length === 0,
    toolExecutionNotifications: failures.map((failure) => ({ level: "error", message: { text: plain(failure) } })),
  };
  return printableJson({
    $schema: "https://json.schemastore.org/sarif-2.1.0.json",
    version: "2.1.0",
    runs: [
      {
        tool: { driver: { name: "sqllint", semanticVersion: VERSION, rules: descriptors } },
        columnKind: "utf16CodeUnits",
        invocations: [invocation],
        results,
        properties: { summary },
      },
    ],
  });
};
