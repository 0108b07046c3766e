import type { Expr } from "../../syntax/ast.ts";
import type { Shortfall } from "../coverage/shortfall.ts";
import type { Cover } from "./reach.ts";
import type { TenantTable } from "./tenant-table.ts";

/** Whose rows one use of an owned table can reach. */
export type Verdict =
  | { readonly kind: "scoped"; readonly cover: Cover }
  /** It only adds rows, and gives them their tenant or their parent. */
  | { readonly kind: "inserted" }
  /** Any tenant's rows. */
  | { readonly kind: "open"; readonly shortfall: Shortfall }
  /** A row that the client picks, or a parent that it names, by `value`. */
  | { readonly kind: "chosen"; readonly as: "row" | "parent"; readonly column: string; readonly value: Expr }
  /** The rows of whichever tenant an id leads to. It is not direct if it is only joined to such rows. */
  | {
      readonly kind: "lookup";
      readonly columns: readonly string[];
      readonly isDirect: boolean;
      readonly at: Expr | undefined;
    }
  | { readonly kind: "upsert"; readonly columns: readonly string[] };

export interface OwnedUse {
  readonly table: TenantTable;
  readonly verdict: Verdict;
}

/** The first that a statement has is the one to report. */
const BY_HARM: readonly ((verdict: Verdict) => boolean)[] = [
  ({ kind }) => kind === "open",
  ({ kind }) => kind === "chosen",
  (verdict) => verdict.kind === "lookup" && verdict.isDirect,
  ({ kind }) => kind === "lookup" || kind === "upsert",
];

export function worstOf(uses: readonly OwnedUse[]): OwnedUse | undefined {
  return BY_HARM.map((test) => uses.find(({ verdict }) => test(verdict))).find((use) => use);
}
