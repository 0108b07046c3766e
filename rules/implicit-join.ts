import { isInside } from "../src/syntax/span.ts";
import { defineRule } from "./rule.ts";

export default defineRule({
  id: "implicit-join",
  summary: "Tables in FROM are separated by a comma.",
  level: "strict",
  on: "query",
  check({ blocks }, report) {
    for (const { node, items } of blocks) {
      for (const entry of "from" in node ? node.from.slice(1) : []) {
        const item = items.find((each) => isInside(each.node, entry));
        if (!item || item.source.kind === "function" || (item.node.kind === "derived" && item.node.lateral)) continue;
        report(item.node, {
          message: "a comma joins this table, so nothing shows if its condition is left out",
          help: "write JOIN … ON, or CROSS JOIN",
        });
      }
    }
  },
});
