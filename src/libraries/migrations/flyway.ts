import { basename } from "node:path";
import type { Library } from "../library.ts";

const VERSIONED = /^([VB])(\d[\d._]*?)__/;
const CALLBACK = /^(before|after)[A-Z]\w*\.sql$|^createSchema(__.*)?\.sql$/;
/** The callbacks that leave their mark on a migrated database. */
const AFTER_MIGRATING = /^afterMigrate(Applied)?(__.*)?\.sql$/;

interface Migration {
  readonly path: string;
  readonly isBaseline: boolean;
  readonly version: readonly number[];
}

function migrationOf(path: string): Migration[] {
  const [, prefix, version] = VERSIONED.exec(basename(path)) ?? [];
  return version ? [{ path, isBaseline: prefix === "B", version: version.split(/[._]/).map(Number) }] : [];
}

function compareVersions(a: Migration, b: Migration): number {
  const longer = a.version.length > b.version.length ? a : b;
  return longer.version.map((_, index) => (a.version[index] ?? 0) - (b.version[index] ?? 0)).find(Boolean) ?? 0;
}

/** By version, whatever their folders. The last baseline stands for all versions up to its own. */
function order(paths: readonly string[]): string[] | undefined {
  const migrations = paths.flatMap(migrationOf).sort(compareVersions);
  if (migrations.length === 0) return undefined;
  const baseline = migrations.findLast(({ isBaseline }) => isBaseline);
  const applied = migrations.filter((each) => !baseline || each === baseline || compareVersions(each, baseline) > 0);
  return [
    ...applied.map(({ path }) => path),
    ...paths.filter((path) => !VERSIONED.test(basename(path)) && !CALLBACK.test(basename(path))),
    ...paths.filter((path) => AFTER_MIGRATING.test(basename(path))),
  ];
}

export const flyway: Library = {
  name: "Flyway",
  docs: "https://documentation.red-gate.com/flyway",
  schema: { downFile: /\/U\d[\d._]*__[^/]*$/i, order },
};
