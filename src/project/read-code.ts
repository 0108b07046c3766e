import { unreadFile, type FileChanges } from "../catalog/schema.ts";
import type { ModelFiles } from "../libraries/code-schema.ts";
import { LIBRARIES } from "../libraries/index.ts";
import { isMigrationCode } from "../libraries/kind-of-code.ts";
import { readMigration } from "../libraries/read-migration.ts";
import type { Dialects } from "../source/infer-dialect.ts";
import { causeOf } from "../source/input-error.ts";
import { syntaxErrorIn } from "../typescript/parse.ts";
import { Evaluator } from "../typescript/values/evaluator.ts";
import type { Module } from "../typescript/values/module.ts";
import type { Dependency, ImportedFiles } from "./imported-files.ts";
import { FollowedImports } from "./modules.ts";

export interface CodeChanges {
  readonly files: FileChanges[];
  /** The imports that were followed. */
  readonly dependencies: Dependency[];
}

const TOO_DEEP = "cannot be read: it is nested too deeply";

function unreadCode(path: string, files: ImportedFiles): FileChanges {
  const text = files.read(path);
  const fault = text === undefined ? undefined : syntaxErrorIn(path, text);
  const problem = fault ? `not valid code: ${fault.message}` : "cannot be read: it is missing or too large";
  return { ...unreadFile(path, problem), line: fault?.line };
}

/** Reads a schema's files in TypeScript or JavaScript: migrations, in the order given, and then models. */
export async function readCode(
  paths: readonly string[],
  dialects: Dialects,
  files: ImportedFiles,
  options: ModelFiles["options"] = {},
): Promise<CodeChanges> {
  const read: FileChanges[] = [];
  const dependencies: Dependency[] = [];
  const imports = new FollowedImports(files);
  const modules: Module[] = [];
  const tooDeep = new Set<string>();
  for (const path of paths) {
    const text = files.read(path);
    if (text?.trim() === "") continue;
    // A migration's tree is let go once it is read.
    const own = isMigrationCode(text ?? "") ? new FollowedImports(files) : imports;
    const module = own.at(path);
    try {
      if (!module) read.push(own.tooDeep.has(path) ? unreadFile(path, TOO_DEEP) : unreadCode(path, files));
      else if (own === imports) modules.push(module);
      else read.push(await readMigration(module, own, dialects));
    } catch (error) {
      read.push(unreadFile(path, `cannot be read: ${causeOf(error)}`));
    }
    for (const each of own.tooDeep) tooDeep.add(each);
    if (own !== imports) dependencies.push(...own.dependencies);
  }

  const evaluator = new Evaluator(imports);
  // A tool's configuration often names only an index file.
  for (const module of modules)
    for (const other of evaluator.modulesPassedOnBy(module)) if (!modules.includes(other)) modules.push(other);
  const all = {
    modules,
    evaluator,
    dialect: dialects.dialect ?? dialects.packageDialect,
    options,
  };
  for (const { name, schema } of LIBRARIES) {
    const first = modules.find(({ program }) => schema?.models?.areIn(program.text));
    try {
      if (first) read.push(...((await schema?.models?.read(all)) ?? []));
    } catch (error) {
      read.push(unreadFile(first?.path ?? "", `${name}'s models cannot be read: ${causeOf(error)}`));
    }
  }
  // What comes from such an import is already unknown to those who use it, so it changes no table.
  for (const path of new Set([...tooDeep, ...imports.tooDeep]))
    if (!paths.includes(path)) read.push({ path, statements: [], problem: TOO_DEEP });
  return { files: read, dependencies: [...dependencies, ...imports.dependencies] };
}
