import { printable, printablePath } from "./printable.ts";
import type { Format } from "./report.ts";

export const format: Format = ({ findings }) =>
  findings
    .map(
      ({ file, line, column, severity, message, rule }) =>
        `${printablePath(file)}:${line}:${column}: ${severity}: ${printable(message)} [${rule}]\n`,
    )
    .join("");
