import { mkdtempSync, realpathSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { bundleSource } from "./shared-source.js";

/** Gives the run one folder for its projects and caches, an environment that forces no colour, and the source. */
export default async function setUp() {
  process.env.SCRATCH = realpathSync(mkdtempSync(join(tmpdir(), "sqllint-test-")));
  process.env.SQLLINT_CACHE_DIR = join(process.env.SCRATCH, "cache");
  for (const name of Object.keys(process.env))
    if (/^(FORCE_COLOR|NO_COLOR|TF_BUILD|GIT_.*)$/.test(name)) delete process.env[name];
  await bundleSource();
}
