// Times `sqllint --log` beside pgBadger, and prints the table of logs in docs/performance.md.
// Usage: node bench/logs.js [megabytes] [rounds]. With 0 rounds, only the memory is measured.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { LOG_WRITERS, writeLog } from "./corpus.js";
import { isInstalled, peakMemory, race, run } from "./measure.js";

const [megabytes = 20, rounds = 3] = process.argv.slice(2).map(Number);
if (!(megabytes > 0 && Number.isInteger(rounds) && rounds >= 0)) {
  console.error("usage: node bench/logs.js [megabytes] [rounds]");
  process.exit(2);
}

const LOG = "postgresql.log";
const SQLLINT = [
  process.execPath,
  fileURLToPath(new URL("../bin/sqllint.js", import.meta.url)),
  ...["--log", "--format", "json", LOG],
];
const PGBADGER = ["pgbadger", "--quiet", "-x", "text", "-o", "-", LOG];
const PGBADGER_FORMATS = {
  stderr: ["--format", "stderr", "--prefix", "%m [%p] %u@%d "],
  csvlog: ["--format", "csv"],
  jsonlog: ["--format", "jsonlog"],
};

const scratch = mkdtempSync(join(tmpdir(), "sqllint-bench-"));
process.env.SQLLINT_CACHE_DIR = join(scratch, "cache");

function checkLinted({ stdout, stderr }, { runs, faultyRuns, shapes }) {
  const read = Number(/read ([\d,]+) runs/.exec(stderr)?.[1].replaceAll(",", ""));
  if (read !== runs) throw new Error(`sqllint read ${read} of ${runs} runs`);
  const { findings, summary } = JSON.parse(stdout);
  const count = findings.find(({ rule }) => rule === "cartesian-product")?.count;
  if (count !== faultyRuns) throw new Error(`sqllint counted ${count} of ${faultyRuns} runs of the faulty statement`);
  if (summary.analyzed !== shapes) throw new Error(`sqllint analysed ${summary.analyzed} of ${shapes} shapes`);
}

function checkDigested({ stdout }, { runs }) {
  const count = Number(/Number of queries: ([\d,]+)/.exec(stdout)?.[1].replaceAll(",", ""));
  if (count !== runs) throw new Error(`pgBadger counted ${count} of ${runs} runs`);
}

function measure(destination) {
  const log = writeLog(join(scratch, LOG), megabytes * 1024 * 1024, destination);
  const checked = (command, check) => () => {
    const result = run(command, scratch);
    check(result, log);
    return result;
  };
  const work = `${destination}, ${megabytes.toLocaleString("en")} MB, ${log.runs.toLocaleString("en")} runs`;

  if (rounds > 0) {
    const peers = isInstalled("pgbadger")
      ? [checked([...PGBADGER, ...PGBADGER_FORMATS[destination]], checkDigested)]
      : [];
    const [ours, theirs] = race(rounds, [checked(SQLLINT, checkLinted), ...peers]);
    const verdict = theirs / ours >= 3 ? "met" : "**missed**";
    const beside = theirs
      ? `pgBadger: ${theirs.toFixed(1)} s | ${(theirs / ours).toFixed(1)}× as fast | at least 3×: ${verdict}`
      : "pgBadger is not installed |  | ";
    console.log(`| ${work} | ${ours.toFixed(1)} s | ${beside} |`);
  }

  const memory = peakMemory(SQLLINT, scratch, (result) => checkLinted(result, log));
  console.log(
    `| peak memory on ${work} | ${Math.round(memory)} MB |  |  | under 300 MB: ${memory < 300 ? "met" : "**missed**"} |`,
  );
}

try {
  console.log("\n| work | measured | beside | ratio | target |\n| --- | --- | --- | --- | --- |");
  Object.keys(LOG_WRITERS).forEach(measure);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
