import { comparisonsWhere, namesakeVariable, selfComparisons } from "../src/analysis/predicates/self-comparison.ts";
import { hasColumn } from "../src/analysis/scopes/columns.ts";
import { qualified, scopeChain } from "../src/analysis/scopes/scope.ts";
import { defineRule } from "./rule.ts";

function renameHelp(variable: string): string {
  return `rename the argument or variable, as in p_${variable}, since the column ${variable} hides it`;
}

export default defineRule({
  id: "self-comparison",
  summary: "A condition compares a column with itself, once names are resolved.",
  level: "error",
  on: "query",
  check({ blocks, scopes, statement: { routine } }, report) {
    for (const block of blocks) {
      const conflicts = routine?.rejectsConflicts
        ? comparisonsWhere(block, (expr) => !!namesakeVariable(expr, scopes))
        : [];
      for (const comparison of conflicts) {
        const name = namesakeVariable(comparison, scopes)?.name.text ?? "";
        report(comparison, {
          message: `${name} is both a variable and a column here, so PL/pgSQL will reject it as ambiguous`,
          help: renameHelp(name),
        });
      }
      for (const comparison of selfComparisons(block, scopes)) {
        const name = comparison.left.kind === "column" ? comparison.left.name : undefined;
        const meant = scopeChain(block.outer)
          .flatMap(({ items }) => items)
          .find((item) => name && hasColumn(item, name.key) !== "no");
        const qualifyHelp =
          meant && name
            ? `if the outer row is meant, write ${qualified(meant, name.text)} on one side`
            : "qualify each side with the table that it is meant to read";
        report(comparison, {
          message: `both sides are the same ${name?.text}, so this ${comparison.operator.includes("=") ? "holds for every row where it is not null" : "never holds"}`,
          help: name && routine?.variables.has(name.key) ? renameHelp(name.text) : qualifyHelp,
        });
      }
    }
  },
});
