import { printableJson } from "./printable.ts";
import { fingerprints, withHelp, type Format } from "./report.ts";

export const format: Format = ({ findings }) => {
  const prints = fingerprints(findings);
  return printableJson(
    findings.map((finding, index) => ({
      description: withHelp(finding, "; "),
      check_name: finding.rule,
      fingerprint: prints[index],
      severity: finding.severity === "error" ? "major" : "minor",
      location: { path: finding.file, lines: { begin: finding.line, end: finding.endLine } },
    })),
  );
};
