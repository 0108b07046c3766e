import { spawnSync } from "node:child_process";
import { createRequire } from "node:module";
import type { ParserOptions } from "oxc-parser";

/** Less than the 4 MB of a worker, so that what passes here is safe on every thread. */
const STACK_MB = 3;

const PARSE = `
  const { parser, text, options } = require("node:worker_threads").workerData;
  require(parser).parseSync("trial", text, options);`;

/** Only a worker can be given the size of its stack. */
const START = `
  const { Worker } = require("node:worker_threads");
  require("node:stream/consumers").json(process.stdin).then((workerData) =>
    new Worker(${JSON.stringify(PARSE)}, { eval: true, workerData, resourceLimits: { stackSizeMb: ${STACK_MB} } }));`;

/** Whether oxc gets through a text without overflowing its stack. It tries in a process that can be lost. */
export function survivesParsing(text: string, options: ParserOptions): boolean {
  const parser = createRequire(import.meta.url).resolve("oxc-parser");
  const { status } = spawnSync(process.execPath, ["-e", START], {
    input: JSON.stringify({ parser, text, options }),
    stdio: ["pipe", "ignore", "ignore"],
    // An editor's own binary may be what runs this.
    env: { ...process.env, NODE_OPTIONS: "", ELECTRON_RUN_AS_NODE: "1" },
    windowsHide: true,
  });
  return status === 0;
}
