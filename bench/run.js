// Times sqllint beside its peers, on a corpus that it generates, and prints the table of docs/performance.md.
// `node bench/run.js one monorepo` runs only those parts.
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { availableParallelism, cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { FILES_IN_FOLDER, writeSqlTree } from "./corpus.js";
import { oxlint, parserAlone, sqlfluff, sqllint, sqllintMemory, squawk } from "./jobs.js";
import { isInstalled, race } from "./measure.js";
import { writeMonorepo } from "./monorepo.js";

const FILES = 5000;
const scratch = mkdtempSync(join(tmpdir(), "sqllint-bench-"));
process.env.SQLLINT_CACHE_DIR = join(scratch, "cache");

const row = (...cells) => console.log(`| ${cells.join(" | ")} |`);
const seconds = (time) => `${time.toFixed(2)} s`;
const megabytes = (bytes) => `${(bytes / 1e6).toFixed(1)} MB`;
const met = (isMet) => (isMet ? "met" : "**missed**");

function compare(work, time, peer, peerTime, most) {
  const ratio = time / peerTime;
  const target = most ? `at most ${most}×: ${met(ratio <= most)}` : "none";
  row(work, seconds(time), `${peer}: ${seconds(peerTime)}`, `${ratio.toFixed(1)}×`, target);
}

function generated(write, files) {
  const folder = mkdtempSync(join(scratch, "tree-"));
  return { folder, ...write(folder, files) };
}

function oneFile() {
  const [alone, many] = [1, FILES].map((files) => generated(writeSqlTree, files));
  const { folder, samples, statementsInSample } = generated(writeMonorepo, FILES);
  const hooks = Object.values(samples).map((file) => sqllint(folder, statementsInSample, [file]));
  const [peer, parser, one, amongMany, ...inMonorepo] = race(15, [
    squawk(alone.folder, "q0/0.sql", 1),
    parserAlone(alone.folder, alone.statements, ["--no-wasm-tier-up", "--no-wasm-dynamic-tiering"]),
    sqllint(alone.folder, alone.statements, ["q0/0.sql"]),
    sqllint(many.folder, alone.statements, ["q0/0.sql"]),
    ...hooks,
  ]);
  compare("one SQL file, cold", one, "Squawk", peer, 1.5);
  compare("the same, libpg-query alone", parser, "Squawk", peer);
  compare("one SQL file, among 5,000 that are searched for a schema", amongMany, "Squawk", peer);
  for (const [index, library] of Object.keys(samples).entries())
    compare(`one ${library} file of the monorepo, with the schema cached`, inMonorepo[index], "Squawk", peer, 3);
}

function monorepo() {
  const { folder, bytes, statements } = generated(writeMonorepo, FILES);
  const jobs = [oxlint(folder, FILES), sqllint(folder, statements), sqllint(folder, statements, ["--cache"])];
  const [peer, all, cached] = race(5, jobs);
  compare(`the monorepo: 5,000 files, ${megabytes(bytes)}`, all, "oxlint", peer, 4);
  compare("the same, unchanged, with `--cache`", cached, "oxlint", peer, 1.5);
  const memory = sqllintMemory(folder, statements);
  row("peak memory on the monorepo", `${Math.round(memory)} MB`, "", "", `under 500 MB: ${met(memory < 500)}`);
  const tenfold = generated(writeMonorepo, FILES * 10);
  compare("ten times the monorepo", sqllint(tenfold.folder, tenfold.statements)().seconds, "5,000 files", all, 11);
}

function sql() {
  const { folder, bytes, statements } = generated(writeSqlTree, FILES);
  const [peer, parser, all, oneThread, cached] = race(5, [
    squawk(folder, "**/*.sql", FILES / FILES_IN_FOLDER),
    parserAlone(folder, statements),
    sqllint(folder, statements),
    sqllint(folder, statements, [], { SQLLINT_WORKERS: "0" }),
    sqllint(folder, statements, ["--cache"]),
  ]);
  compare(`5,000 SQL files, ${megabytes(bytes)}`, all, "Squawk", peer, 7);
  compare("the same, libpg-query alone", parser, "Squawk", peer);
  compare("5,000 SQL files, on one thread", oneThread, "libpg-query alone", parser, 2);
  compare("5,000 SQL files, unchanged, with `--cache`", cached, "Squawk", peer);
  const tenfold = generated(writeSqlTree, FILES * 10);
  compare("50,000 SQL files", sqllint(tenfold.folder, tenfold.statements)().seconds, "5,000 files", all, 11);
  if (!isInstalled("sqlfluff")) return;
  const sample = readdirSync(join(folder, "q0")).length;
  const rate = sample / sqlfluff(folder, "q0", sample)().seconds;
  row(
    "SQL files a second",
    Math.round(FILES / all),
    `SQLFluff: ${rate.toFixed(1)}`,
    `${Math.round(FILES / all / rate)}×`,
    "none",
  );
}

const PARTS = { one: oneFile, monorepo, sql };

try {
  console.log(`Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0].model}\n`);
  row("work", "time", "beside", "ratio", "target");
  row("---", "---", "---", "---", "---");
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS)) PARTS[name]();
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
