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

/** What a plugin's rule threw, with the place in the plugin's file. */
export class PluginFailure extends Error {
  readonly help: string;

  constructor(thrown: unknown, path: string | undefined) {
    const { message, stack = "" } = thrown instanceof Error ? thrown : new Error(String(thrown));
    super(message);
    const name = path?.split(/[/\\]/).at(-1);
    const frame = stack.split("\n").find((line) => name && /^\s+at /.test(line) && line.includes(name));
    const place = `${name ?? "the plugin"}${/:\d+:\d+/.exec(frame ?? "")?.[0] ?? ""}`;
    this.help = `the fault is in ${place}, and not in the SQL: mend the plugin, or turn its rule off`;
  }
}

function runCheck(rule: PluginRule, context: Parameters<PluginRule["check"]>[0], path: string | undefined): void {
  try {
    const result: unknown = rule.check(context);
    if (!(result instanceof Promise)) return;
    result.catch(() => undefined);
    throw new Error("check must not be async");
  } catch (error) {
    throw new PluginFailure(error, path);
  }
}

/** `path` is that of the plugin's file. */
export function fromPlugin(rule: PluginRule, path?: string): Rule {
  return defineRule<"query", Record<string, unknown> | undefined>({
    id: rule.id,
    summary: rule.summary,
    level: rule.severity ?? "error",
    on: "query",
    check(facts, report, options) {
      const context: Parameters<PluginRule["check"]>[0] = {
        statement: viewOf(facts),
        options: options ?? {},
        report(span, problem) {
          if (!Number.isInteger(span?.start) || !Number.isInteger(span.end) || typeof problem?.message !== "string")
            throw new Error("report takes a span and { message }");
          report(span, { message: problem.message, help: typeof problem.help === "string" ? problem.help : undefined });
        },
      };
      runCheck(rule, context, path);
    },
  });
}
