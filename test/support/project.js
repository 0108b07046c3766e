import { mkdirSync, mkdtempSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

export function read(folder, name) {
  return readFileSync(join(folder, name), "utf8");
}

/** Writes files into a folder. A value that is neither text nor bytes is written as JSON. */
export function write(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(
      join(folder, name),
      typeof content === "string" || Buffer.isBuffer(content) ? content : JSON.stringify(content),
    );
  }
  return folder;
}

/** A new folder that holds these files. */
export function project(files = {}) {
  return write(mkdtempSync(join(process.env.SCRATCH, "project-")), files);
}

/** A new folder with these files, from which `import "sqllint"` finds this checkout. */
export function projectWithSqllint(files) {
  const folder = project(files);
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(ROOT, join(folder, "node_modules/sqllint"));
  return folder;
}
