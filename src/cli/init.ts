import { writeFileSync } from "node:fs";
import { readSchemaFile, Schema } from "../catalog/schema.ts";
import { columnOf, type Table } from "../catalog/table.ts";
import { RC_NAMES } from "../config/load-rc.ts";
import { readSchemaFiles } from "../libraries/read-schema.ts";
import { findSchema } from "../project/find-schema.ts";
import { Workspace } from "../project/workspace.ts";
import { count } from "../report/report.ts";
import { dialectOfText } from "../source/infer-dialect.ts";
import { causeOf, InputError } from "../source/input-error.ts";
import type { Dialect } from "../syntax/dialect.ts";
import { EXIT, say } from "./terminal.ts";

const TENANT_KEY =
  /^(tenant|org|organi[sz]ation|account|workspace|company|team|project|shop|store|site)_?(id|uuid|guid)$/;
const PRISMA_PROVIDERS: Readonly<Record<string, Dialect>> = {
  postgresql: "postgresql",
  cockroachdb: "postgresql",
  mysql: "mysql",
  sqlite: "sqlite",
  sqlserver: "transactsql",
};

/** The column with a tenant's kind of name that most tables have, if a third of them do. */
function likelyTenantKey(tables: readonly Table[]): { key: string; share: string } | undefined {
  const names = new Set(
    tables.flatMap(({ columns }) => columns.map(({ name }) => name)).filter((name) => TENANT_KEY.test(name)),
  );
  const [best] = [...names]
    .map((key) => ({ key, count: tables.filter((table) => columnOf(table, key)).length }))
    .sort((a, b) => b.count - a.count);
  return best && best.count >= Math.max(2, tables.length / 3)
    ? { key: best.key, share: `${best.count} of ${tables.length}` }
    : undefined;
}

function shardingLines(tables: readonly Table[], hasVSchema: boolean): string[] {
  if (hasVSchema)
    return ["// Shard keys are read from the Vitess VSchema.", `"sharding": { "vschema": "vschema.json" },`];
  if (tables.some(({ distribution }) => distribution))
    return ["// Shard keys are read from the schema's calls to create_distributed_table."];
  const likely = likelyTenantKey(tables);
  const why = "// Every query on a table with one of these columns must filter on it.";
  return likely
    ? [
        why,
        `// ${likely.key} is in ${likely.share} tables. Remove this if it is no tenant key.`,
        `"sharding": { "keys": ["${likely.key}"] },`,
      ]
    : [why, `// "sharding": { "keys": ["tenant_id"] },`];
}

export async function init(): Promise<number> {
  const cwd = process.cwd();
  const workspace = new Workspace({ cwd });
  const names = workspace.folders.namesIn(cwd);
  const existing = RC_NAMES.find((name) => names.has(name));
  if (existing) throw new InputError(`${existing}: it already exists, and was left as it is`);
  const places = await findSchema(cwd, names);
  const files = [...places.values()].flat().map(readSchemaFile);
  const provider = files
    .map(({ text }) => PRISMA_PROVIDERS[/\bdatasource\b[^}]*\bprovider\s*=\s*"(\w+)"/.exec(text)?.[1] ?? ""])
    .find(Boolean);
  const dialect =
    provider ?? workspace.packageDialectOf(cwd) ?? files.map(({ text }) => dialectOfText(text)).find(Boolean);
  const tables = new Schema(await readSchemaFiles(files, { dialect, packageDialect: undefined })).catalog
    .all()
    .filter(({ isView }) => !isView);
  const sections = [
    [
      "// postgresql, mysql, mariadb, sqlite, transactsql, bigquery, snowflake or redshift.",
      "// Without it, the dialect is inferred for each file.",
      dialect ? `"dialect": "${dialect}",` : `// "dialect": "postgresql",`,
    ],
    [
      "// DDL, dumps, migrations or schema.prisma.",
      places.size > 0
        ? `"schema": ${JSON.stringify([...places.keys()]).replaceAll(",", ", ")},`
        : `// "schema": ["db/migrations"],`,
    ],
    shardingLines(tables, names.has("vschema.json")),
    [`// "strict" adds more rules. \`sqllint rules\` lists them all.`, `"extends": "recommended"`],
  ];
  try {
    writeFileSync(
      ".sqllintrc",
      `{\n${sections.map((lines) => lines.map((line) => `  ${line}\n`).join("")).join("\n")}}\n`,
      { flag: "wx" },
    );
  } catch (error) {
    throw new InputError(`.sqllintrc: cannot be written: ${causeOf(error)}`);
  }
  say(
    `wrote .sqllintrc (dialect: ${dialect ?? "inferred for each file"}; schema: ${places.size > 0 ? count(tables.length, "table") : "none found"})`,
  );
  return EXIT.clean;
}
