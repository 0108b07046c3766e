import type { Node } from "@pgsql/types";
import type * as Library from "libpg-query";
import { createRequire } from "node:module";
import { tooDeep, Unreadable } from "../unreadable.ts";

let library: typeof Library | undefined;
let ready = false;

export function isEngineReady(): boolean {
  return ready;
}

/** Starts the WebAssembly instance, or replaces one that failed. */
export async function startEngine(): Promise<void> {
  library ??= createRequire(import.meta.url)("libpg-query") as typeof Library;
  await library.loadModule();
  ready = true;
}

type Parsed = { readonly node: Node } | { readonly rejectedAt: number; readonly message: string };

export function runEngine(sql: string): Parsed {
  if (!library) throw new Error("libpg-query was not started");
  try {
    const node = library.parseSync(sql).stmts?.[0]?.stmt;
    return node ? { node } : { rejectedAt: 0, message: "syntax error" };
  } catch (error) {
    if (library.hasSqlDetails(error)) {
      if (/stack depth|memory exhausted/.test(error.message)) throw tooDeep();
      return { rejectedAt: error.sqlDetails?.cursorPosition ?? 0, message: error.message };
    }
    ready = false;
    const { name, message } = error as Error;
    throw name === "RangeError" ? tooDeep() : new Unreadable(`PostgreSQL's parser failed: ${message}`, undefined, true);
  }
}
