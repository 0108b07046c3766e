import { spawnSync } from "node:child_process";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { progressLine } from "../../src/cli/terminal.ts";
import { BIN, JOINED, PRODUCT, sqllint, sqllintJson } from "../support/command.js";
import { project, read, ROOT } from "../support/project.js";

const WARNING = "SELECT a.x FROM a LEFT JOIN b ON b.x = a.x;";
const cwd = project({ "good.sql": JOINED, "bad.sql": PRODUCT, "warn.sql": WARNING, "notes.txt": PRODUCT });

test.each([
  [["good.sql"], 0, ""],
  [["bad.sql"], 1, ""],
  [["warn.sql"], 0, ""],
  [["warn.sql", "--max-warnings", "0"], 1, "--max-warnings allows 0"],
  [["bad.sql", "--rule", "cartesian-product=off"], 0, ""],
  [["notes.txt"], 0, "nothing was linted"],
  [["none.sql"], 2, "none.sql: no such file"],
  [["none/*.sql"], 2, "no SQL or TypeScript file matches"],
  [["--nonsense"], 2, "unknown option"],
  [["--format", "xml"], 2, "stylish"],
  [["--rule", "cartesian=off"], 2, 'did you mean "cartesian-product"'],
  [["--rule", "cartesian-product"], 2, "ID=LEVEL"],
  [["--max-warnings", "x"], 2, "whole number"],
  [["--config", "none.json"], 2, "none.json: cannot be read"],
  [["--stdin", "bad.sql"], 2, "takes no paths"],
  [["-o", "good.sql/out"], 2, "cannot be written"],
])("sqllint %j exits with %d", (args, status, message) => {
  expect(sqllint(cwd, args)).toMatchObject({ status, stderr: message ? expect.stringContaining(message) : "" });
});

test("a missing or binary file is an error, and the others are still linted", () => {
  const run = sqllintJson(project({ "a.sql": Buffer.alloc(99), "video.ts": Buffer.alloc(99), "b.sql": PRODUCT }), [
    "none.sql",
    ".",
  ]);
  expect(run).toMatchObject({ status: 2, places: ["b.sql:1:22"] });
  expect(run.stderr).toBe(
    "sqllint: none.sql: no such file or folder\nsqllint: a.sql: cannot be read: it is a binary file\n",
  );
});

test("--quiet hides warnings, and -o writes the report to a file", () => {
  const folder = project({ "a.sql": PRODUCT + WARNING });
  expect(sqllint(folder, ["--quiet", "-f", "compact", "-o", "out/report.txt"])).toMatchObject({
    status: 1,
    stdout: "",
  });
  expect(read(folder, "out/report.txt")).toMatch(/^a\.sql:1:22: error: .*\n$/);
});

test("--stdin takes its language and settings from --stdin-filename", () => {
  const folder = project({ "src/.sqllintrc": { rules: { "cartesian-product": "warn" } } });
  expect(sqllintJson(folder, ["--stdin"], { input: PRODUCT })).toMatchObject({ status: 1, places: ["stdin.sql:1:22"] });
  expect(
    sqllintJson(folder, ["--stdin", "--stdin-filename", "src/a.ts"], { input: `sql\`${PRODUCT}\`` }),
  ).toMatchObject({ status: 0, places: ["src/a.ts:1:26"] });
});

test("ignored files are skipped, even when they are named", () => {
  const skipped = ["build/a.sql", "src/made.sql", "vendor/a.sql", "node_modules/p/a.sql"];
  const files = Object.fromEntries([...skipped, "src/a.sql"].map((name) => [name, PRODUCT]));
  const folder = project({
    ...files,
    ".gitignore": "build/",
    "src/.gitignore": "made.sql",
    ".sqllintrc": { ignore: ["vendor/**"] },
  });
  expect(sqllintJson(folder).places).toEqual(["src/a.sql:1:22"]);
  expect(sqllintJson(folder, skipped)).toMatchObject({ status: 0, summary: { files: 0 } });
});

test("paths may have spaces, brackets and accents, and a loop of links ends", () => {
  const folder = project({ "app/[id]/page.tsx": `sql\`${PRODUCT}\``, "my café/(a) b.sql": PRODUCT });
  symlinkSync(folder, join(folder, "app", "loop"));
  const places = ["app/[id]/page.tsx:1:26", "my café/(a) b.sql:1:22"];
  for (const args of [[], ["app/[id]/page.tsx", "my café/(a) b.sql"], ["app/[id]", "my café"], ["**/*.{sql,tsx}"]]) {
    expect(sqllintJson(folder, args)).toMatchObject({ status: 1, places });
  }
});

test("a closed pipe is no error", () => {
  const folder = project({ "a.sql": PRODUCT.repeat(3000) });
  const { stdout, stderr } = spawnSync("sh", ["-c", '"$0" "$1" | head -n 1', process.execPath, BIN], {
    cwd: folder,
    encoding: "utf8",
  });
  expect({ stdout, stderr }).toEqual({ stdout: expect.stringMatching(/^error\[cartesian-product\]/), stderr: "" });
});

test.each([
  [[], {}, false],
  [["--color"], {}, true],
  [[], { FORCE_COLOR: "1" }, true],
  [[], { FORCE_COLOR: "1", NO_COLOR: "1" }, false],
  [["--no-color"], { FORCE_COLOR: "1" }, false],
])("colour in a pipe, with %j and %j, is %s", (args, env, hasColor) => {
  expect(sqllint(cwd, args, { env }).stdout.includes("\u001B[")).toBe(hasColor);
});

test.each([
  [true, 999, ""],
  [true, 1001, "\rLinting: 3 of 9 files\u001B[K\r\u001B[K"],
  [false, 1001, ""],
])("the progress line, where isTTY is %s, after %d ms", (isTTY, elapsed, expected) => {
  let [now, written] = [0, ""];
  const progress = progressLine({ isTTY, write: (text) => (written += text) }, () => now);
  now = elapsed;
  progress.update(3, 9);
  progress.clear();
  expect(written).toBe(expected);
});

test("the demo shows the three rules firing", () => {
  const { status, stdout } = spawnSync(process.execPath, ["scripts/demo.js"], { cwd: ROOT, encoding: "utf8" });
  expect({ status, stdout }).toEqual({ status: 0, stdout: expect.stringContaining("All three rules fired") });
});
