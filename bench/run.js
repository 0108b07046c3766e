// Times sqllint beside its peers, on a corpus that it generates, and prints the table of docs/performance.md.
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { availableParallelism, cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { writeMigrations, writeSqlTree, writeTypeScriptTree } from "./corpus.js";
import { isInstalled, peakMemory, race, run } from "./measure.js";

const FILES = 5000;
const node = (path) => [process.execPath, fileURLToPath(new URL(`../${path}`, import.meta.url))];
const SQLLINT = [...node("bin/sqllint.js"), "--dialect", "postgresql", "--format", "json"];
const SQUAWK = [...node("node_modules/.bin/squawk"), "--reporter", "json"];
const OXLINT = [...node("node_modules/.bin/oxlint"), "--format", "json"];

const scratch = mkdtempSync(join(tmpdir(), "sqllint-bench-"));
const [sql, tenfold, typescript, migrated] = ["sql", "tenfold", "typescript", "migrated"].map((name) =>
  join(scratch, name),
);
process.env.SQLLINT_CACHE_DIR = join(scratch, "cache");

/** A run counts only if it analysed every statement. */
function sqllint(folder, statements, ...args) {
  const result = run([...SQLLINT, ...args], folder);
  const { analyzed } = JSON.parse(result.stdout).summary;
  if (analyzed !== statements) throw new Error(`sqllint analysed ${analyzed} statements, not ${statements}`);
  return result;
}

const row = (...cells) => console.log(`| ${cells.join(" | ")} |`);
const seconds = (time) => `${time.toFixed(2)} s`;
const megabytes = (bytes) => `${(bytes / 1e6).toFixed(1)} MB`;
const met = (isMet) => (isMet ? "met" : "**missed**");

function compare(work, time, peer, peerTime, most) {
  const ratio = time / peerTime;
  row(
    work,
    seconds(time),
    `${peer}: ${seconds(peerTime)}`,
    `${ratio.toFixed(1)}×`,
    most ? `at most ${most}×: ${met(ratio <= most)}` : "none",
  );
}

try {
  const bytes = writeSqlTree(sql, FILES);
  const typescriptBytes = writeTypeScriptTree(typescript, FILES);
  writeSqlTree(tenfold, FILES * 10);
  writeSqlTree(migrated, 1);
  writeMigrations(migrated, 1000);

  console.log(`Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0].model}\n`);
  row("work", "time", "beside", "ratio", "target");
  row("---", "---", "---", "---", "---");

  const [one, squawkOne, withSchema] = race(15, [
    () => sqllint(sql, 5, "q0/0.sql"),
    () => run([...SQUAWK, "q0/0.sql"], sql),
    () => sqllint(migrated, 5, "q0/0.sql"),
  ]);
  compare("one PostgreSQL file", one, "Squawk", squawkOne, 2);
  compare("the same, with 1,000 migrations", withSchema, "no schema", one);

  const [all, squawkAll, cached, parser] = race(5, [
    () => sqllint(sql, FILES * 5),
    () => run([...SQUAWK, "**/*.sql"], sql),
    () => sqllint(sql, FILES * 5, "--cache"),
    () => run(node("bench/parser-alone.js"), sql),
  ]);
  compare(`5,000 PostgreSQL files, ${megabytes(bytes)}`, all, "Squawk", squawkAll, 5);
  compare("the same, libpg-query alone on one thread", parser, "Squawk", squawkAll);
  compare("the same, unchanged, with `--cache`", cached, "Squawk", squawkAll, 1.5);

  if (isInstalled("sqlfluff")) {
    const sample = readdirSync(join(sql, "q0")).length;
    const sqlfluff = [
      "sqlfluff",
      "lint",
      "--dialect",
      "postgres",
      "--templater",
      "raw",
      "--processes",
      String(availableParallelism()),
      "q0",
    ];
    const time = run(sqlfluff, sql).seconds;
    const ratio = FILES / all / (sample / time);
    row(
      "files a second",
      Math.round(FILES / all),
      `SQLFluff: ${(sample / time).toFixed(1)}`,
      `${Math.round(ratio)}×`,
      `at least 200×: ${met(ratio >= 200)}`,
    );
  } else {
    row("files a second", Math.round(FILES / all), "SQLFluff is not installed", "", "");
  }

  const [monorepo, oxlint] = race(5, [
    () => sqllint(typescript, Math.ceil(FILES / 12) * 5),
    () => run(OXLINT, typescript),
  ]);
  compare(`5,000 TypeScript files, ${megabytes(typescriptBytes)}`, monorepo, "oxlint", oxlint, 3);

  compare("50,000 PostgreSQL files", sqllint(tenfold, FILES * 50).seconds, "5,000 files", all, 11);
  const memory = peakMemory(SQLLINT, sql);
  row("peak memory on 5,000 files", `${Math.round(memory)} MB`, "", "", `under 500 MB: ${met(memory < 500)}`);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
