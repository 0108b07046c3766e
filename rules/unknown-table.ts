import { scopeChain } from "../src/analysis/scopes/scope.ts";
import { defineRule } from "./rule.ts";

export default defineRule({
  id: "unknown-table",
  summary: "A column's qualifier is declared by no FROM in scope.",
  level: "error",
  on: "query",
  check({ scopes, surroundings }, report) {
    // Drizzle's `db.query` reads the queried table's column of that name instead.
    const outcome = surroundings.isBuilt ? "" : ", so the database will reject this";
    const reported = new Set<string>();
    for (const { node, scope } of scopes.root.uses) {
      const reference = scopes.references.get(node);
      const name = node.kind === "hole" ? undefined : node.qualifier.at(-1);
      if (!name || reference?.kind !== "unknown" || !reference.isUndeclared || reported.has(name.exact)) continue;
      reported.add(name.exact);
      const renamed = scopeChain(scope)
        .flatMap(({ items }) => items)
        .find((item) => item.node.kind === "table" && item.node.name.key === name.key && item.node.alias);
      report(node, {
        message: `no FROM in scope declares ${name.text}${outcome}`,
        related: renamed?.node,
        help: renamed ? `${name.text} is called ${renamed.name?.text} here` : `join ${name.text}, or correct the name`,
      });
    }
  },
});
