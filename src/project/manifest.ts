import { dialectOfPackages } from "../libraries/in-use.ts";
import { readText } from "../source/decode.ts";
import type { Dialect } from "../syntax/dialect.ts";

/** The dialect of the drivers that a package.json depends on. */
export function dialectOfManifest(path: string): Dialect | undefined {
  try {
    const { dependencies, devDependencies } = JSON.parse(readText(path)) as Record<string, object | undefined>;
    return dialectOfPackages(Object.keys({ ...dependencies, ...devDependencies }));
  } catch {
    return undefined;
  }
}
