import { mayBeSecured } from "../../catalog/security.ts";
import { columnOf, type Table } from "../../catalog/table.ts";
import type { ProjectSchema } from "../../project/schema/project-schema.ts";
import { count } from "../../report/report.ts";
import type { Candidate } from "./candidates.ts";
import type { SpanningFolder } from "./spanning.ts";
import { isPerson, type Tenants, type Visitors } from "./tenants.ts";

export function jsonList(texts: readonly string[]): string {
  return `[${texts.map((text) => JSON.stringify(text)).join(", ")}]`;
}

/** In the letter case that the schema has it in. */
function spelled(column: string, { tables, models }: ProjectSchema): string {
  const field = models.flatMap(({ fields }) => fields).find((each) => each.column.toLowerCase() === column);
  const quoted = tables.map((table) => columnOf(table, column)?.spelling).find(Boolean);
  const spelling = field?.column ?? quoted?.replace(/^["`[]|["`\]]$/g, "");
  return spelling?.toLowerCase() === column ? spelling : column;
}

function nameOf({ schema, name }: Table, { models }: ProjectSchema): string {
  const spelling = models.find((model) => model.spelling.toLowerCase() === name)?.spelling ?? name;
  return schema ? `${schema}.${spelling}` : spelling;
}

export function keysOf(candidates: readonly Candidate[], schema: ProjectSchema): string[] {
  return [...new Set(candidates.flatMap(({ columns }) => columns))].map((column) => spelled(column, schema));
}

function evidenceFor(candidate: Candidate, schema: ProjectSchema, isChosen: boolean): string {
  const { table, holders, foreignKeys, queries, filtered, members } = candidate;
  const facts = [
    `in ${holders.length} of ${count(schema.tables.length, "table")}`,
    table && foreignKeys > 0 && `${count(foreignKeys, "foreign key")} to ${nameOf(table, schema)}`,
    queries > 0 && `filtered on in ${filtered} of ${queries} sampled ${queries === 1 ? "query" : "queries"}`,
    isChosen && members && `members in ${nameOf(members, schema)}`,
  ];
  return `//   ${keysOf([candidate], schema).join(", ")}: ${facts.filter(Boolean).join("; ")}`;
}

function globalLines(visitors: readonly Visitors[], schema: ProjectSchema): string[] {
  if (visitors.length === 0) return ["// Tables that have a key, and yet belong to no tenant.", `// "global": [],`];
  const reasons = visitors.map(({ table, column, membership }) => {
    const key = `${nameOf(table, schema)}.${spelled(column, schema)}`;
    return `// ${key} may be null and ${nameOf(membership, schema)} lists the members, so it names no owner.`;
  });
  return [...reasons, `"global": ${jsonList([...new Set(visitors.map(({ table }) => nameOf(table, schema)))])},`];
}

/** The pattern for just this folder, whatever signs are in its name. */
function patternFor(folder: string): string {
  return `${folder.includes("/") ? "" : "./"}${folder.replace(/[\\()[\]{}*?!+@|]/g, "\\$&")}`;
}

function exemptLines(folders: readonly SpanningFolder[]): string[] {
  const what = "// Files that may span tenants. Migrations, seeds and tests always may.";
  if (folders.length === 0) return [what, `// "exempt": [],`];
  const entries = folders.map(
    ({ folder, findings }) => `//   ${JSON.stringify(patternFor(folder))}, // ${count(findings, "finding")}`,
  );
  return [`${what} By their names, these might:`, `// "exempt": [`, ...entries, "// ],"];
}

/** Only the application's authors know which role it connects as, and a wrong guess would hide every finding. */
export function securityRemark({ chosen }: Tenants): string | undefined {
  const { size } = new Set(chosen.flatMap(({ holders }) => holders).filter(mayBeSecured));
  if (size === 0) return undefined;
  return `Row-level security may be on for ${count(size, "table")}, so their queries are not checked. If the application's role bypasses it, as an owner's or a service's does, set "rowSecurity": false.`;
}

function securityLines(tenants: Tenants): string[] {
  const sentences = securityRemark(tenants)?.split(/(?<=\.) /) ?? [];
  return sentences.length > 0 ? [...sentences.map((sentence) => `// ${sentence}`), `"rowSecurity": true,`] : [];
}

function exampleLines(nearest: Candidate | undefined, schema: ProjectSchema): string[] {
  const example = (key: string): string => `// "tenancy": { "keys": ${jsonList([key])} },`;
  const [personKey] = nearest && isPerson(nearest) ? keysOf([nearest], schema) : [];
  return personKey ? ["// If each user may see only their own rows:", example(personKey)] : [example("tenant_id")];
}

/** The rc's `tenancy`, with the evidence for it. Without a tenant it is all a comment. */
export function tenancyLines(tenants: Tenants, schema: ProjectSchema, spanning: readonly SpanningFolder[]): string[] {
  const { chosen, runnersUp, visitors } = tenants;
  const what = "// Every query must keep to one tenant's rows.";
  const others = (title: string): string[] =>
    runnersUp.length > 0 ? [title, ...runnersUp.map((each) => evidenceFor(each, schema, false))] : [];
  if (chosen.length === 0)
    return [
      `${what} No column looks like a tenant's key.`,
      ...others("// The nearest are:"),
      ...exampleLines(runnersUp[0], schema),
    ];
  const settings = [
    `"keys": ${jsonList(keysOf(chosen, schema))},`,
    ...globalLines(visitors, schema),
    ...exemptLines(spanning),
    ...securityLines(tenants),
  ];
  return [
    `${what} Remove this if these columns name no tenant:`,
    ...chosen.map((each) => evidenceFor(each, schema, true)),
    ...others("// The runners-up are:"),
    `"tenancy": {`,
    ...settings.map((line) => `  ${line}`),
    "},",
  ];
}
