// Lints small projects, so that V8 compiles what a usual run needs, and saves the bytecode.
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import bundle from "../bin/bundle.js";

if (existsSync(bundle.bytecodePath)) process.exit();

const cache = mkdtempSync(join(tmpdir(), "sqllint-build-"));
process.env.SQLLINT_CACHE_DIR = cache;
for (const project of ["example", "workspace"]) {
  process.chdir(fileURLToPath(new URL(`../fixtures/${project}`, import.meta.url)));
  await bundle.exported.main([]);
}
rmSync(cache, { recursive: true });
writeFileSync(bundle.bytecodePath, bundle.script.createCachedData());
