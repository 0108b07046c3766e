import { printable } from "./printable.ts";
import { withHelp, type Format } from "./report.ts";

function data(text: string): string {
  return printable(text.replaceAll("%", "%25").replaceAll("\r", "%0D").replaceAll("\n", "%0A"));
}

function property(text: string): string {
  return data(text).replaceAll(":", "%3A").replaceAll(",", "%2C");
}

export const format: Format = ({ findings }) =>
  findings
    .map((finding) => {
      const { severity, file, line, endLine, column, endColumn, rule } = finding;
      // GitHub takes columns only on an annotation of one line.
      const columns = line === endLine ? `,col=${column},endColumn=${endColumn}` : "";
      const properties = `file=${property(file)},line=${line},endLine=${endLine}${columns}`;
      // GitHub keeps only the first annotations, and the step's log shows the message alone.
      const message = `${withHelp(finding, "\n")}\nat ${file}:${line}:${column}`;
      return `::${severity} ${properties},title=${property(`sqllint ${rule}`)}::${data(message)}\n`;
    })
    .join("");
