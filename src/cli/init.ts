import { writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { readSchemaFile } from "../catalog/schema.ts";
import { columnOf, type Table } from "../catalog/table.ts";
import { RC_NAMES } from "../config/load-rc.ts";
import { NO_SCHEMA } from "../project/schema/schemas.ts";
import { isSqlFile, type Source } from "../project/schema/source.ts";
import { Workspace } from "../project/workspace.ts";
import { count } from "../report/report.ts";
import { MIGRATIONS_FOLDER } from "../source/file-kind.ts";
import { dialectOfText } from "../source/infer-dialect.ts";
import { causeOf, InputError } from "../source/input-error.ts";
import { EXIT, say } from "./terminal.ts";

const TENANT_KEY =
  /^(tenant|org|organi[sz]ation|account|workspace|company|team|project|shop|store|site)_?(id|uuid|guid)$/;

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

/** The rc's `schema` is one series of files for every folder, so it is written only where that gives what the search does. */
function schemaLines(sources: readonly Source[], workspace: Workspace): string[] {
  const [only, other] = sources;
  const places = sources.flatMap((source) => source.places).map((place) => workspace.labelOf(place) || ".");
  const list = (places.length > 0 ? places : ["db/migrations"]).map((place) => JSON.stringify(place)).join(", ");
  const isOneFile = only?.files.length === 1 && only.places[0] === only.files[0];
  const isSeries = only?.kind === "migrations" && MIGRATIONS_FOLDER.test(basename(only.places[0] ?? ""));
  const isPlain =
    !other && !only?.config && (isOneFile || isSeries) && !workspace.packages.workspaceRootOf(workspace.flags.cwd);
  return [
    "// DDL, dumps, migrations or models. Without it, they are searched for: `sqllint --status` shows what is found.",
    `${isPlain ? "" : "// "}"schema": [${list}],`,
  ];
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
  const { schema, packageDialect } = { ...NO_SCHEMA, ...(await workspace.contextOf(join(cwd, "query.sql"))) };
  const { sources, tables } = schema;
  const scripts = sources.flatMap(({ files }) => files).filter(isSqlFile);
  const dialect = packageDialect ?? scripts.map((path) => dialectOfText(readSchemaFile(path).text)).find(Boolean);
  const sections = [
    [
      "// postgresql, mysql, mariadb, sqlite, transactsql, bigquery, snowflake or redshift.",
      "// Without it, the dialect is inferred for each file.",
      dialect ? `"dialect": "${dialect}",` : `// "dialect": "postgresql",`,
    ],
    schemaLines(sources, workspace),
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
    `wrote .sqllintrc (dialect: ${dialect ?? "inferred for each file"}; schema: ${sources.length > 0 ? count(tables.length, "table") : "none found"})`,
  );
  return EXIT.clean;
}
