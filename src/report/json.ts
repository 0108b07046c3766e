import { publicFinding } from "../linter/result.ts";
import { printableJson } from "./printable.ts";
import type { Format } from "./report.ts";

export const format: Format = ({ findings, summary, statistics }) =>
  printableJson({
    version: 1,
    findings: findings.map((each) => ({ ...publicFinding(each), ...each.logged })),
    summary,
    statistics,
  });
