import { join } from "node:path";
import { Schema } from "../../src/catalog/schema.ts";
import { readCode } from "../../src/project/read-code.ts";
import { Workspace } from "../../src/project/workspace.ts";
import { project } from "./project.js";

/** Reads a schema in code. `files` are all read, in their order, and `others` only if they are imported. */
export async function schemaOfCode(files, { others, dialect, options } = {}) {
  const cwd = project({ ...files, ...others });
  const paths = Object.keys(files).map((name) => join(cwd, name));
  const read = await readCode(paths, { dialect, packageDialect: undefined }, new Workspace({ cwd }).imported, options);
  const { catalog } = new Schema(read.files);
  return { catalog, files: read.files, models: read.files.flatMap(({ models }) => models ?? []) };
}
