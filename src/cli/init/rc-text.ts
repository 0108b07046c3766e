import { basename } from "node:path";
import type { Config } from "../../config/load-rc.ts";
import type { Workspace } from "../../project/workspace.ts";
import { printable } from "../../report/printable.ts";
import { MIGRATIONS_FOLDER } from "../../source/file-kind.ts";
import type { SpanningFolder } from "./spanning.ts";
import type { Survey } from "./survey.ts";
import { jsonList, tenancyLines } from "./tenancy-lines.ts";

const CITUS = "// Shard keys are read from the schema's calls to create_distributed_table.";

/** The rc that applies in a folder until it has its own. */
export interface Above {
  readonly label: string;
  readonly config: Config;
}

export interface Plan extends Survey {
  readonly above: Above | undefined;
}

function inherits({ above }: Plan, key: "dialect" | "schema" | "tenancy" | "sharding"): boolean {
  return !!above?.config.layers.some(({ rc }) => rc[key] !== undefined);
}

function usesCitus({ schema }: Plan): boolean {
  return schema.tables.some(({ distribution }) => distribution);
}

/** Shard keys would then leave most of the tenants' tables unchecked. */
function isMostlyUndistributed({ tenants }: Plan): boolean {
  const holders = tenants.chosen.flatMap((each) => each.holders);
  return holders.filter(({ distribution }) => distribution).length < holders.length / 2;
}

/** Where the rc gets its keys from. Under Vitess and Citus the question is where a query is routed. */
export function keySourceOf(plan: Plan): "above" | "vitess" | "citus" | "tenants" {
  if (inherits(plan, "tenancy") || inherits(plan, "sharding")) return "above";
  if (plan.vschema) return "vitess";
  return usesCitus(plan) && !isMostlyUndistributed(plan) ? "citus" : "tenants";
}

function dialectLines({ dialect }: Plan): string[] {
  return [
    "// postgresql, mysql, mariadb, sqlite, transactsql, bigquery, snowflake or redshift.",
    "// Without it, the dialect is inferred for each file.",
    dialect ? `"dialect": "${dialect}",` : `// "dialect": "postgresql",`,
  ];
}

/** The rc's `schema` is one series of files for every folder, so it is written only where that gives what the search does. */
function schemaLines({ schema: { sources }, isOnlySchema }: Plan, workspace: Workspace): string[] {
  const [only, other] = sources;
  const places = sources.flatMap((source) => source.places).map((place) => workspace.labelOf(place) || ".");
  const isOneFile = only?.files.length === 1 && only.places[0] === only.files[0];
  const isSeries = only?.kind === "migrations" && MIGRATIONS_FOLDER.test(basename(only.places[0] ?? ""));
  const isMonorepo = !isOnlySchema || !!workspace.packages.workspaceRootOf(workspace.flags.cwd);
  const isPlain = !other && !only?.config && (isOneFile || isSeries) && !isMonorepo;
  return [
    "// DDL, dumps, migrations or models. Without it, they are searched for: `sqllint --status` shows what is found.",
    `${isPlain ? "" : "// "}"schema": ${jsonList(places.length > 0 ? places : ["db/migrations"])},`,
  ];
}

function keyLines(plan: Plan, workspace: Workspace, spanning: readonly SpanningFolder[]): string[] {
  switch (keySourceOf(plan)) {
    case "above":
      return [];
    case "vitess":
      return [
        "// Shard keys are read from the Vitess VSchema.",
        `"sharding": { "vschema": ${JSON.stringify(workspace.labelOf(plan.vschema ?? ""))} },`,
      ];
    case "citus":
      return [CITUS];
    case "tenants":
      return [...(usesCitus(plan) ? [CITUS] : []), ...tenancyLines(plan.tenants, plan.schema, spanning)];
  }
}

function extendsLines({ above }: Plan): string[] {
  return above
    ? [
        "// Only the nearest rc applies, so this one takes in the one above.",
        `"extends": ${JSON.stringify(above.label)}`,
      ]
    : [`// "strict" adds more rules. \`sqllint rules\` lists them all.`, `"extends": "recommended"`];
}

/** A commented rc. It repeats nothing that the rc above it sets. */
export function rcText(plan: Plan, workspace: Workspace, spanning: readonly SpanningFolder[] = []): string {
  const sections = [
    inherits(plan, "dialect") ? [] : dialectLines(plan),
    inherits(plan, "schema") ? [] : schemaLines(plan, workspace),
    keyLines(plan, workspace, spanning),
    extendsLines(plan),
  ];
  // A line break in a name would end its comment.
  const paragraphs = sections.map((lines) => lines.map((line) => `  ${printable(line)}\n`).join(""));
  return `{\n${paragraphs.filter(Boolean).join("\n")}}\n`;
}
