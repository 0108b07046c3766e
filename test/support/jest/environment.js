import { mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import { TestEnvironment } from "jest-environment-node";
import { sharedModule } from "./shared-source.js";

export default class extends TestEnvironment {
  async setup() {
    await super.setup();
    this.global.sharedModule = sharedModule;
    // Every lint lists the folders above its project, so the projects of other test files must not pile up there.
    this.scratch = this.global.process.env.SCRATCH = mkdtempSync(join(process.env.SCRATCH, "file-"));
  }

  async teardown() {
    rmSync(this.scratch, { recursive: true, force: true, maxRetries: 3 });
    await super.teardown();
  }
}
