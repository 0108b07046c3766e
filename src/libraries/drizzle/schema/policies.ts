import { readPolicy } from "../../../syntax/ddl/access.ts";
import type { TableChange } from "../../../syntax/ddl/changes.ts";
import { Reader } from "../../../syntax/ddl/reader.ts";
import type { Evaluator } from "../../../typescript/values/evaluator.ts";
import { propertiesOf } from "../../../typescript/values/shapes.ts";
import type { Value } from "../../../typescript/values/value.ts";
import { quoted, tokensOf } from "../../definitions/fragments.ts";
import { sqlOf } from "./expressions.ts";
import type { Tables } from "./tables.ts";
import { itemsOf, settle, termOf, type Step } from "./terms.ts";

export const ENABLE_ROW_SECURITY: TableChange = { action: "row-security", to: { isEnabled: true } };

/** The roles that `drizzle-orm/supabase` and `drizzle-orm/neon` export. */
const KNOWN_ROLES = new Map([
  ["anonRole", "anon"],
  ["anonymousRole", "anonymous"],
  ["authenticatedRole", "authenticated"],
  ["postgresRole", "postgres"],
  ["serviceRole", "service_role"],
  ["supabaseAuthAdminRole", "supabase_auth_admin"],
]);

function roleOf(role: Value, evaluator: Evaluator): string | undefined {
  const [step] = termOf(role, evaluator)?.steps ?? [];
  return step ? (KNOWN_ROLES.get(step.name) ?? evaluator.textOf(step.args[0])) : evaluator.textOf(role);
}

/** What would follow CREATE POLICY. Undefined if a part other than its conditions is not known. */
function policyText([written, config]: readonly Value[], tables: Tables): string | undefined {
  const { evaluator } = tables;
  const { known, isOpen } = propertiesOf(config, evaluator);
  const word = (key: string, otherwise: string): string | undefined =>
    known.has(key) ? evaluator.textOf(known.get(key)) : otherwise;
  const condition = (key: string, keyword: string): string => {
    const value = known.get(key);
    return value ? `${keyword} (${sqlOf(value, tables)}\n)` : "";
  };
  const to = known.get("to");
  const listed = to && (settle(to, evaluator).kind === "array" ? itemsOf(to, evaluator) : [to]);
  const roles = listed?.map((role) => roleOf(role, evaluator)) ?? ["public"];
  const [name, kind, command] = [evaluator.textOf(written), word("as", "permissive"), word("for", "all")];
  if (isOpen || !name || !kind || !command || !roles.every((role) => role !== undefined)) return undefined;
  const head = `${quoted(name)} on t as ${quoted(kind)} for ${command} to ${roles.map(quoted).join(", ")}`;
  return `${head} ${condition("using", "using")} ${condition("withCheck", "with check")}`;
}

/** What `pgPolicy(…)` does to its table. Drizzle turns row-level security on for a table that has a policy. */
export function policyChanges({ args }: Step, tables: Tables): TableChange[] {
  const text = policyText(args, tables);
  const tokens = text && tokensOf(text);
  const changes: TableChange[] = tokens ? readPolicy("create", new Reader(tokens)) : [{ action: "forget-security" }];
  return [ENABLE_ROW_SECURITY, ...changes];
}
