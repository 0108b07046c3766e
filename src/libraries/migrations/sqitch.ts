import { join } from "node:path";
import type { Library } from "../library.ts";
import type { ReadFile } from "../schema-tool.ts";

const PLAN = "sqitch.plan";
const IN_DEPLOY = /^(.*)[\\/]deploy[\\/]/;

/** The changes and `@tags` of a plan. */
function entriesOf(plan: string): string[] {
  return [...plan.matchAll(/^[ \t]*\+?[ \t]*([^\s%#+-]\S*)/gm)].map(([, name = ""]) => name);
}

/** A change that is reworked later keeps its first script as `name@tag`, after a tag that lies between the two. */
function order(paths: readonly string[], read: ReadFile): string[] | undefined {
  const top = paths.map((path) => IN_DEPLOY.exec(path)?.[1]).find(Boolean);
  const plan = top && read(join(top, PLAN));
  if (!plan) return undefined;
  const entries = entriesOf(plan);
  const present = new Set(paths);
  return entries.flatMap((name, index) => {
    const reworked = entries.indexOf(name, index + 1);
    const tags = reworked < 0 ? [""] : entries.slice(index, reworked).filter((entry) => entry.startsWith("@"));
    return tags.map((tag) => join(top, "deploy", `${name}${tag}.sql`)).find((path) => present.has(path)) ?? [];
  });
}

export const sqitch: Library = {
  name: "Sqitch",
  docs: "https://sqitch.org/docs/manual/sqitch",
  schema: {
    configs: [{ file: /\/sqitch\.plan$/, pointers: () => [{ patterns: ["deploy"], holds: "sql" }] }],
    downFile: /\/revert\/[^/]+$/,
    order,
  },
};
