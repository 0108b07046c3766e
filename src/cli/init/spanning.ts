import type { Finding } from "../../linter/result.ts";
import { groupedBy } from "../../source/group-by.ts";

const SPANS_TENANTS =
  /^[(_]?(cron(-?jobs)?s?|jobs?|scripts?|workers?|admin|back-?office|maintenance|backfills?|schedulers?)[)_]?$/i;
const MOST = 8;

export interface SpanningFolder {
  readonly folder: string;
  readonly findings: number;
}

function spanningFolderOf({ file }: Finding): string | undefined {
  const folders = file.split("/").slice(0, -1);
  const index = folders.findIndex((folder) => SPANS_TENANTS.test(folder));
  return index < 0 ? undefined : folders.slice(0, index + 1).join("/");
}

/** The folders whose names say that their code works for all tenants, those with the most findings first. */
export function spanningFolders(findings: readonly Finding[]): SpanningFolder[] {
  return [...groupedBy(findings, spanningFolderOf)]
    .flatMap(([folder, { length }]) => (folder === undefined ? [] : { folder, findings: length }))
    .sort((a, b) => b.findings - a.findings)
    .slice(0, MOST);
}
