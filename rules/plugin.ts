import { isConstrained } from "../src/analysis/exists/exists-gate.ts";
import type { Facts } from "../src/analysis/facts.ts";
import type { Rule as PluginRule, Statement, TableUse } from "../types/sqllint.d.ts";
import { defineRule, type Rule } from "./rule.ts";

/** The narrow view that plugins are given, so that the AST and the analysis stay free to change. */
function viewOf({ statement, tables, scopes }: Facts): Statement {
  const { kind } = statement.query;
  return {
    kind: kind === "set" || kind === "values" ? "select" : kind,
    span: { start: statement.start, end: statement.end },
    tables: tables.map((item): TableUse => {
      const { node, targets, isOpen } = item.block;
      return {
        ...item.source.name,
        span: { start: item.node.start, end: item.node.end },
        access: targets.includes(item) && node.kind !== "select" && node.kind !== "values" ? node.kind : "read",
        isFilteredBy: (column) => isOpen || isConstrained({ item, name: column.toLowerCase() }, scopes),
      };
    }),
  };
}

export function fromPlugin(rule: PluginRule): Rule {
  return defineRule<"query", Record<string, unknown> | undefined>({
    id: rule.id,
    summary: rule.summary,
    level: rule.severity ?? "error",
    on: "query",
    check(facts, report, options) {
      const result: unknown = rule.check({
        statement: viewOf(facts),
        options: options ?? {},
        report(span, problem) {
          if (!Number.isInteger(span?.start) || !Number.isInteger(span.end) || typeof problem?.message !== "string")
            throw new Error("report takes a span and { message }");
          report(span, { message: problem.message, help: typeof problem.help === "string" ? problem.help : undefined });
        },
      });
      if (!(result instanceof Promise)) return;
      result.catch(() => undefined);
      throw new Error("check must not be async");
    },
  });
}
