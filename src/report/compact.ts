import { printable, printablePath } from "./printable.ts";
import { messageOf, type Format } from "./report.ts";

export const format: Format = ({ findings }) =>
  findings
    .map((finding) => {
      const { file, line, column, severity, rule } = finding;
      return `${printablePath(file)}:${line}:${column}: ${severity}: ${printable(messageOf(finding))} [${rule}]\n`;
    })
    .join("");
