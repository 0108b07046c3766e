import { join } from "node:path";
import { relativePath } from "../source/paths.ts";
import type { Folders } from "./folders.ts";
import { RC_NAMES } from "./load-rc.ts";

/** Names that people give the rc from memory, or after another linter's. */
const NEAR_MISSES = [/^\.?sq(l-?l|l)int(rc|\.config)(\.\w+)?$/i, /^\.?sq(l-?l|l)int\.(jsonc?|json5|ya?ml|toml)$/i];
const BACKUP = /\.(example|sample|bak|orig|old|swp)$/;

/** A notice for each file in a folder that looks like settings, and is not read. */
export function straySettingsIn(folder: string, folders: Folders): string[] {
  const names = folders.namesIn(folder);
  const used = RC_NAMES.find((name) => names.has(name));
  const strays = [...names].filter((name) => name !== used && NEAR_MISSES.some((near) => near.test(name)));
  const why = used ? `${used} is beside it` : "the rc is called .sqllintrc, and holds JSON or YAML";
  return strays
    .filter((name) => !BACKUP.test(name))
    .map((name) => `${relativePath(folders.cwd, join(folder, name))} is not read: ${why}`);
}
