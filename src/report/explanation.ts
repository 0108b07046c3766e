import type { ChalkInstance } from "chalk";
import type { TenantStatus } from "../linter/explain-tenancy.ts";
import type { ExplainedBlock, ExplainedTable, Explanation, Shards } from "../linter/explain.ts";
import { printable, printableJson, printablePath } from "./printable.ts";

const REACH: Readonly<Record<Shards, string>> = { one: "one shard", some: "some shards", all: "all shards" };

const TENANTS: Readonly<Record<TenantStatus, { color: "green" | "yellow" | "red" | "dim"; verdict: string }>> = {
  scoped: { color: "green", verdict: "Keeps to the tenant's rows." },
  lookup: { color: "yellow", verdict: "Trusts an id, whose rows may be another tenant's." },
  unscoped: { color: "red", verdict: "Can reach any tenant's rows." },
  global: { color: "dim", verdict: "Uses no tenant's table." },
  unchecked: { color: "dim", verdict: "Uses no table that is known to be a tenant's." },
  exempt: { color: "dim", verdict: "May span tenants, here." },
};

function scopeOf({ tenancy }: ExplainedTable): string | undefined {
  return tenancy && `${tenancy.status}: ${tenancy.why}`;
}

function verdictOf({ error, shards, tenancy }: Explanation): string {
  if (error !== null) return `Not analysed: ${printable(error)}.`;
  const verdicts = [tenancy && TENANTS[tenancy].verdict, shards && `Goes to ${REACH[shards]}.`];
  return verdicts.filter(Boolean).join(" ") || "Uses no sharded table.";
}

function titleOf({ name, alias }: ExplainedTable): string {
  return alias ? `${name} ${alias}` : name;
}

function routeOf({ shardKey, shards }: ExplainedTable): string | undefined {
  const key = shardKey.map(({ column, operator, values }) => {
    const listed = values.slice(0, 10).join(", ") + (values.length > 10 ? ", …" : "") || "…";
    if (operator === null) return `${column} is not bound`;
    return operator === "=" ? `${column} = ${listed}` : `${column} IN (${listed})`;
  });
  return shards === null ? undefined : `${key.join(", ")}: ${REACH[shards]}`;
}

function drawBlock(
  { kind, line, tables, edges }: ExplainedBlock,
  all: readonly ExplainedTable[],
  colors: ChalkInstance,
): string[] {
  const rows = tables.flatMap((table) => {
    const route = routeOf(table);
    const own = edges.filter(({ from }) => from === table.id);
    const notes = [
      ...(table.tenancy ? [colors[TENANTS[table.tenancy.status].color](`[${printable(scopeOf(table) ?? "")}]`)] : []),
      ...(route ? [(table.shards === "all" ? colors.red : colors.green)(`[${printable(route)}]`)] : []),
      ...(table.stray ? [colors.red("[not joined]")] : []),
    ];
    return [
      ["  ●", colors.bold(printable(titleOf(table))), ...notes].join(" "),
      ...own.map(({ to, predicate }, index) => {
        const other = all[to];
        const outer = other && tables.includes(other) ? "" : " (outer row)";
        return `  ${index === own.length - 1 ? "└" : "├"}── ${colors.cyan(printable(predicate))} ──● ${printable(other ? titleOf(other) : "")}${outer}`;
      }),
    ];
  });
  return [colors.dim(`${kind.toUpperCase()} at line ${line}`), ...rows];
}

function asText(explanation: Explanation, colors: ChalkInstance): string {
  const { file, line, sql, inferred, blocks } = explanation;
  const all = blocks.flatMap(({ tables }) => tables);
  const heading = `${colors.bold(`${printablePath(file)}:${line}`)} ${printable(sql.length > 100 && !inferred ? `${sql.slice(0, 99)}…` : sql)}`;
  return [heading, ...blocks.flatMap((block) => drawBlock(block, all, colors)), verdictOf(explanation), ""].join("\n");
}

/** Mermaid reads `#n;` as a character, which keeps a label from ending its quotes or holding HTML. */
function quoted(...lines: readonly string[]): string {
  return `"${lines.map((text) => printable(text).replace(/["#%&<>`\\|]/g, (char) => `#${char.charCodeAt(0)};`)).join("<br>")}"`;
}

function asMermaid({ file, line, error, shards, blocks }: Explanation, index: number): string[] {
  const id = (table: number): string => `s${index}t${table}`;
  const nodes = blocks
    .flatMap(({ tables }) => tables)
    .map((table) => {
      const isFault = table.stray || table.shards === "all" || table.tenancy?.status === "unscoped";
      const notes = [scopeOf(table), routeOf(table), table.stray ? "not joined" : undefined].filter(
        (note) => note !== undefined,
      );
      return `    ${id(table.id)}[${quoted(titleOf(table), ...notes)}]${isFault ? ":::fault" : ""}`;
    });
  const links = blocks
    .flatMap(({ edges }) => edges)
    .map(({ from, to, predicate }) => `    ${id(from)} ---|${quoted(predicate)}| ${id(to)}`);
  const verdict = error === null ? shards && REACH[shards] : "not analysed";
  const title = verdict ? `${file}:${line}: ${verdict}` : `${file}:${line}`;
  return [`  subgraph s${index}[${quoted(title)}]`, ...nodes, ...links, "  end"];
}

export const EXPLANATION_FORMATS = {
  text: (statements, colors) => statements.map((each) => asText(each, colors)).join("\n"),
  json: (statements) => printableJson({ version: 1, statements }),
  mermaid: (statements) =>
    ["flowchart LR", ...statements.flatMap(asMermaid), "  classDef fault stroke:#d00,stroke-width:2px", ""].join("\n"),
} satisfies Record<string, (statements: readonly Explanation[], colors: ChalkInstance) => string>;
