import { follows, isName, keyAt, seek, splitAt, words, type Tokens } from "../lexer/token.ts";
import type {
  Command,
  Policy,
  Privilege,
  PrivilegeChange,
  SchemaChange,
  TableChange,
  UnreadEffect,
} from "./changes.ts";
import { readCheck, readUsing } from "./policy-tests.ts";
import { DynamicName, nameOf, Reader } from "./reader.ts";

const PRIVILEGES: readonly Command[] = ["select", "insert", "update", "delete"];
const OTHER_OBJECTS = words(`
  all sequence database domain foreign function procedure routine language large parameter schema tablespace type`);
const AFTER_ROLES = words("using with granted cascade restrict");
const ROW_SECURITY = [
  { verb: ["enable"], to: { isEnabled: true } },
  { verb: ["disable"], to: { isEnabled: false } },
  { verb: ["force"], to: { isForced: true } },
  { verb: ["no", "force"], to: { isForced: false } },
];
/** PostgreSQL cuts a longer name short, and policies' names are often sentences. */
const NAME_LENGTH = 63;

/** An action of ALTER TABLE, if it turns row-level security on or off. */
export function readRowSecurity(action: Tokens): TableChange[] | undefined {
  const found = ROW_SECURITY.find(({ verb }) => follows(action, 0, ...verb, "row", "level", "security"));
  return found && [{ action: "row-security", to: found.to }];
}

/** What it means that a function with this text exists. Its body is not replayed, since who calls it is not known. */
export function readRoutineAccess(text: string): SchemaChange[] {
  return /enable\s+row\s+level\s+security/i.test(text) ? [{ table: undefined, action: "may-enable-security" }] : [];
}

function readRoles(reader: Reader): string[] {
  const end = seek(reader.tokens, AFTER_ROLES, reader.index);
  const list = reader.tokens.slice(reader.index, end);
  reader.index = end;
  return splitAt(list, ",").map((role) => {
    const name = new Reader(role, keyAt(role, 0) === "group" ? 1 : 0);
    // `tenant_${id}` is some role of the project's own, and so none that a rule asks about.
    return name.token?.kind === "quoted" && /^\w/.test(name.token.text) ? nameOf(name.token) : name.name();
  });
}

function policyName(reader: Reader): string {
  const { token } = reader;
  const folded = reader.name();
  return (token?.kind === "quoted" ? token.text : folded).slice(0, NAME_LENGTH);
}

/** What the clauses after the table's name say. */
function readPolicyClauses(reader: Reader): Partial<Policy> {
  if (reader.accept("rename", "to")) return { name: policyName(reader) };
  const kind = reader.accept("as") ? reader.name() : undefined;
  const command = reader.accept("for") ? reader.name() : undefined;
  const clauses = {
    ...(kind && { isPermissive: kind !== "restrictive" }),
    ...(command && { command: PRIVILEGES.find((each) => each === command) ?? ("all" as const) }),
    ...(reader.accept("to") && { roles: readRoles(reader) }),
    ...(reader.accept("using") && { using: readUsing(reader.take()?.inner ?? []) }),
    ...(reader.accept("with", "check") && { check: readCheck(reader.take()?.inner ?? []) }),
  };
  if (reader.token?.kind === "hole") throw new DynamicName("a clause is made at run time", reader.token);
  return clauses;
}

/** Runs a reader. Where a name is made at run time, any table's access may have changed. */
function orUnknown(
  read: () => SchemaChange[],
  table: () => SchemaChange["table"],
  only?: UnreadEffect,
): SchemaChange[] {
  try {
    return read();
  } catch (error) {
    if (error instanceof DynamicName) return [{ table: table(), action: "forget-security", ...(only && { only }) }];
    throw error;
  }
}

/** What follows CREATE, ALTER or DROP POLICY. */
export function readPolicy(verb: string, reader: Reader): SchemaChange[] {
  reader.acceptIfExists();
  const on = seek(reader.tokens, "on", reader.index + 1);
  // Redshift's and Snowflake's policies belong to no table.
  if (on === reader.tokens.length) return [];
  const clauses = new Reader(reader.tokens, on + 1);
  let table: SchemaChange["table"];
  const read = (): SchemaChange[] => {
    table = clauses.tableName();
    const name = policyName(reader);
    if (verb === "drop") return [{ table, action: "drop-policy", name }];
    const said = readPolicyClauses(clauses);
    if (verb === "alter") return [{ table, action: "alter-policy", name, to: said }];
    const unsaid = { isPermissive: true, command: "all", roles: ["public"], using: "absent", check: "absent" } as const;
    return [{ table, action: "create-policy", policy: { name, ...unsaid, ...said } }];
  };
  return orUnknown(read, () => table, effectOfPolicy(verb, reader.tokens));
}

function effectOfPolicy(verb: string, tokens: Tokens): UnreadEffect | undefined {
  if (verb === "drop") return "drops-policy";
  const kind = seek(tokens, "as");
  const isPermissive = kind === tokens.length || keyAt(tokens, kind + 1) === "permissive";
  return verb === "create" && isPermissive ? "widens" : undefined;
}

function readPrivileges(list: Tokens, isGranted: boolean): Privilege[] {
  return splitAt(list, ",").flatMap((part) => {
    // A grant on some columns reaches the rows. Taking it back leaves any grant on the whole table.
    if (!isGranted && part.some(({ inner }) => inner)) return [];
    return PRIVILEGES.filter((each) => keyAt(part, 0) === each || keyAt(part, 0) === "all");
  });
}

function isOnSchemas(objects: Tokens): boolean {
  return keyAt(objects, 0) === "schema" && isName(objects[1]);
}

function readUsage(list: Tokens): Privilege[] {
  return list.some(({ key }) => key === "usage" || key === "all") ? ["usage"] : [];
}

/** A schema's USAGE is kept with each of its tables, those that it has and those that it gets. */
function onEveryTable(change: PrivilegeChange, inSchema: string): SchemaChange[] {
  return [
    { ...change, action: "privileges", table: undefined, inSchema },
    { ...change, action: "default-privileges", table: undefined, inSchema },
  ];
}

/** A GRANT or REVOKE, as what it changes and the tokens after ON. Undefined if no privilege on rows changes. */
function readGrantParts(tokens: Tokens): { change: () => PrivilegeChange; objects: Tokens } | undefined {
  const isGranted = keyAt(tokens, 0) === "grant";
  const on = seek(tokens, "on");
  const to = seek(tokens, isGranted ? "to" : "from", on);
  const list = tokens.slice(1, on);
  const privileges = isOnSchemas(tokens.slice(on + 1, to)) ? readUsage(list) : readPrivileges(list, isGranted);
  if (privileges.length === 0 || to === tokens.length || follows(tokens, 1, "grant", "option")) return undefined;
  const change = (): PrivilegeChange => ({ isGranted, privileges, roles: readRoles(new Reader(tokens, to + 1)) });
  return { change, objects: tokens.slice(on + 1, to) };
}

function schemasIn(list: Tokens): string[] {
  return splitAt(list, ",").map((schema) => new Reader(schema).name());
}

/** GRANT or REVOKE. MySQL's on `db.*` and T-SQL's on `SCHEMA::s` are not read. */
export function readGrant(tokens: Tokens): SchemaChange[] {
  const parts = readGrantParts(tokens);
  if (!parts || parts.objects.some(({ key }) => key === "*" || key === "::")) return [];
  const { objects } = parts;
  const isForSchemas = follows(objects, 0, "all", "tables", "in", "schema");
  const isOther = OTHER_OBJECTS.has(keyAt(objects, 0)) && objects.length > 1 && !/^[.,]$/.test(keyAt(objects, 1));
  if (isOther && !isForSchemas && !isOnSchemas(objects)) return [];
  const read = (): SchemaChange[] => {
    if (isOnSchemas(objects)) return schemasIn(objects.slice(1)).flatMap((name) => onEveryTable(parts.change(), name));
    const change = { action: "privileges", ...parts.change() } as const;
    if (isForSchemas) return schemasIn(objects.slice(4)).map((inSchema) => ({ ...change, table: undefined, inSchema }));
    const names = splitAt(objects.slice(keyAt(objects, 0) === "table" ? 1 : 0), ",");
    return names.map((name) => ({ ...change, table: new Reader(name).tableName() }));
  };
  return orUnknown(read, () => undefined, keyAt(tokens, 0) === "grant" ? "widens" : undefined);
}

/** ALTER DEFAULT PRIVILEGES. Whichever role it is for is taken to be the one that creates the tables. */
export function readDefaultPrivileges(tokens: Tokens): SchemaChange[] {
  const verb = seek(tokens, words("grant revoke"));
  const parts = readGrantParts(tokens.slice(verb));
  if (!parts || nameOf(parts.objects[0]) !== "tables") return [];
  const schemas = seek(tokens, "schema");
  const read = (): SchemaChange[] => {
    const change = { action: "default-privileges", table: undefined, ...parts.change() } as const;
    if (schemas > verb) return [change];
    return schemasIn(tokens.slice(schemas + 1, verb)).map((inSchema) => ({ ...change, inSchema }));
  };
  return orUnknown(read, () => undefined);
}
