import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, isAbsolute, join, resolve } from "node:path";

const DATA_FILE = /(\.json|\.ya?ml|\.sqllintrc)$/;

interface Parent {
  readonly path: string;
  readonly isInPackage: boolean;
}

function resolved(require: NodeJS.Require, specifier: string): string[] {
  try {
    return [require.resolve(specifier)].filter((path) => DATA_FILE.test(path));
  } catch {
    return [];
  }
}

/** The rc that `extends` names: a file beside this one, a file of a package, or the rc at a package's top. */
export function parentOf(name: string, rcPath: string, rcNames: readonly string[]): Parent | undefined {
  const beside = resolve(dirname(rcPath), name);
  const isPath = name.startsWith(".") || isAbsolute(name) || (/[./\\]/.test(name) && existsSync(beside));
  if (isPath) return { path: beside, isInPackage: false };
  const require = createRequire(rcPath);
  const specifiers = [name, ...rcNames.map((each) => `${name}/${each}`)];
  // A package's `exports` seldom lists its rc.
  const unlisted = (require.resolve.paths(name) ?? []).flatMap((folder) =>
    specifiers.map((each) => join(folder, each)),
  );
  const [path] = [...specifiers, ...unlisted].flatMap((specifier) => resolved(require, specifier));
  return path === undefined ? undefined : { path, isInPackage: true };
}
