import { join } from "node:path";
import { Workspace } from "../../src/project/workspace.ts";
import { project } from "./project.js";

/** DDL for tables of these names. */
export function tables(names) {
  return names
    .split(" ")
    .map((name) => `CREATE TABLE ${name} (id int PRIMARY KEY);\n`)
    .join("");
}

/** The context of one file in a new repository. `names` has its tables' names, and `sources` where they are from. */
export async function contextIn(files, file = "src/q.sql") {
  const cwd = project({ ".git/HEAD": "", ...files });
  const workspace = new Workspace({ cwd });
  const context = await workspace.contextOf(join(cwd, file));
  return {
    ...context,
    names: context.schema.tables
      .map(({ name }) => name)
      .sort()
      .join(" "),
    sources: context.schema.sources.flatMap(({ places }) => places.map((place) => workspace.labelOf(place))),
    leftOut: Object.fromEntries(context.leftOut.map(({ path, why }) => [workspace.labelOf(path), why])),
  };
}
