// The commands that are timed. Each throws unless its output shows that it did its work.
import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { peakMemory, run } from "./measure.js";

const node = (path) => [process.execPath, fileURLToPath(new URL(`../${path}`, import.meta.url))];
const SQLLINT = [...node("bin/sqllint.js"), "--format", "json"];

/** `done` reads from the command's JSON how much it did. */
function checker(name, expected, done) {
  return (result) => {
    const count = done(JSON.parse(result.stdout));
    if (count !== expected) throw new Error(`${name}: ${count}, and not ${expected}`);
    return result;
  };
}

const analysed = (statements) =>
  checker("statements that sqllint analysed", statements, ({ summary }) => summary.analyzed);

export function sqllint(folder, statements, args = [], env = {}) {
  return () => analysed(statements)(run([...SQLLINT, ...args], folder, env));
}

export function sqllintMemory(folder, statements) {
  return peakMemory(SQLLINT, folder, analysed(statements));
}

/** Squawk does not count files, so each folder of the corpus has one DROP TABLE for it to report. */
export function squawk(folder, glob, drops) {
  const isDrop = ({ rule_name }) => rule_name === "ban-drop-table";
  const check = checker("drops that Squawk reported", drops, (findings) => findings.filter(isDrop).length);
  return () => check(run([...node("node_modules/.bin/squawk"), "--reporter", "json", glob], folder));
}

export function oxlint(folder, files) {
  const check = checker("files that oxlint read", files, (report) => Math.min(files, report.number_of_files));
  return () => check(run([...node("node_modules/.bin/oxlint"), "--format", "json"], folder));
}

export function parserAlone(folder, statements, flags = []) {
  const check = checker("statements that libpg-query parsed", statements, (count) => count);
  return () => check(run([...node("bench/parser-alone.js"), ...flags], folder));
}

export function sqlfluff(folder, path, files) {
  const options = `--dialect postgres --templater raw --format json --processes ${availableParallelism()}`.split(" ");
  const check = checker("files that SQLFluff read", files, (reports) => reports.length);
  return () => check(run(["sqlfluff", "lint", ...options, path], folder));
}
