// Measures how a run grows with the number of migrations, and prints the table on growth in docs/performance.md.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { writeMigrations } from "./corpus.js";
import { peakMemory, race, run } from "./measure.js";

const COUNTS = [1000, 10_000];
const STATEMENTS_EACH = 2;
const HEAP_MB = 128;
const SQLLINT = [
  process.execPath,
  `--max-old-space-size=${HEAP_MB}`,
  fileURLToPath(new URL("../bin/sqllint.js", import.meta.url)),
  ...["--dialect", "postgresql", "--format", "json", "--schema", "migrations", "migrations"],
];

const scratch = mkdtempSync(join(tmpdir(), "sqllint-bench-"));
const folderOf = (count) => join(scratch, String(count));
const cache = join(scratch, "cache");
process.env.SQLLINT_CACHE_DIR = cache;
// The limit on the heap is for each thread.
process.env.SQLLINT_WORKERS = "0";

function uncached(measure, count) {
  rmSync(cache, { recursive: true, force: true });
  return measure(SQLLINT, folderOf(count));
}

function lintAll(count) {
  const result = uncached(run, count);
  const { analyzed } = JSON.parse(result.stdout).summary;
  if (analyzed !== count * STATEMENTS_EACH)
    throw new Error(`sqllint analysed ${analyzed} statements in ${count} files`);
  return result;
}

function row(measure, [few, many], format) {
  console.log(`| ${measure} | ${format(few)} | ${format(many)} | ${(many / few).toFixed(1)}× |`);
}

try {
  for (const count of COUNTS) writeMigrations(folderOf(count), count);
  const jobs = COUNTS.map((count) => () => lintAll(count));
  const times = race(3, jobs);
  const memory = COUNTS.map((count) => uncached(peakMemory, count));

  console.log(`\n| migrations | ${COUNTS.map((count) => count.toLocaleString("en")).join(" | ")} | ratio |`);
  console.log("| --- | --- | --- | --- |");
  row("time", times, (seconds) => `${seconds.toFixed(1)} s`);
  row("peak memory of the process", memory, (megabytes) => `${Math.round(megabytes)} MB`);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
