// Lints the example project, so that V8 compiles what a usual run needs, and saves the bytecode.
import { existsSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import bundle from "../bin/bundle.js";

if (existsSync(bundle.bytecodePath)) process.exit();

process.chdir(fileURLToPath(new URL("../fixtures/example", import.meta.url)));
await bundle.exported.main([]);
writeFileSync(bundle.bytecodePath, bundle.script.createCachedData());
