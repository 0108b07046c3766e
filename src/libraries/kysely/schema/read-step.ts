import { oneOf } from "../../../source/patterns.ts";
import { FORGET, onTable, type SchemaChange, type TableChange, type TableName } from "../../../syntax/ddl/changes.ts";
import type { Link } from "../../../typescript/values/shapes.ts";
import { methodOf, type Value } from "../../../typescript/values/value.ts";
import type { StepReader } from "../../code-schema.ts";
import { columnOf } from "../../definitions/table-changes.ts";
import { schemaChain } from "./schema-chain.ts";
import { TableParts } from "./table-parts.ts";

/** The methods that change no column and no key. */
const OPTIONS = oneOf(`ifExists ifNotExists cascade restrict onCommit onDelete onUpdate deferrable notDeferrable
  initially\\w+ addCheckConstraint modifyFront modifyEnd`);
const INDEX_METHODS = /^(on|unique|columns?|expression|using|where|nullsNotDistinct|ifNotExists)$/;

/** One statement: what its first call is given, and the calls after that. */
class Statement {
  readonly subject: Value | undefined;
  readonly links: readonly Link[];
  readonly parts: TableParts;

  constructor(subject: Value | undefined, links: readonly Link[], parts: TableParts) {
    this.subject = subject;
    this.links = links;
    this.parts = parts;
  }

  find(method: string): Link | undefined {
    return this.links.findLast((link) => link.method === method);
  }

  /** Its columns and constraints. */
  get body(): TableChange[] {
    const changing = this.links.filter(({ method }) => !OPTIONS.test(method));
    return changing.flatMap((link) => this.parts.changesOf(link) ?? FORGET);
  }

  index(name: Value | undefined, links = this.links): TableChange[] {
    const index = this.parts.index(this.find("unique") ? "unique" : "index", name, links) ?? [FORGET];
    return links.every(({ method }) => INDEX_METHODS.test(method)) ? index : [...index, FORGET];
  }
}

function columnsNamed(names: readonly (string | undefined)[]): TableChange[] {
  return names.map((name) => (name ? { action: "add-column", column: columnOf({ name }) } : FORGET));
}

function createTable(statement: Statement): TableChange[] {
  if (statement.find("temporary")) return [];
  return [{ action: "create", ifAbsent: !!statement.find("ifNotExists") }, ...statement.body];
}

function alterTable(statement: Statement): TableChange[] {
  const [first, ...later] = statement.links;
  return first?.method === "addIndex" ? statement.index(first.args[0], later) : statement.body;
}

function createView(statement: Statement): TableChange[] {
  if (statement.find("temporary")) return [];
  const { parts } = statement;
  const listed = statement.find("columns");
  const names = listed ? (parts.names(listed.args[0]) ?? [undefined]) : parts.selected(statement.find("as")?.args[0]);
  return [{ action: "create", ifAbsent: !!statement.find("ifNotExists"), isView: true }, ...columnsNamed(names)];
}

function dropIndex({ parts, subject }: Statement): TableChange[] {
  const name = parts.table(subject)?.name;
  return [name ? { action: "drop-constraint", name, only: "index" } : FORGET];
}

const STATEMENTS = new Map<string, (statement: Statement) => TableChange[]>([
  ["createTable", createTable],
  ["alterTable", alterTable],
  ["dropTable", () => [{ action: "drop" }]],
  ["createView", createView],
  ["dropView", () => [{ action: "drop" }]],
  ["createIndex", (statement) => statement.index(statement.subject)],
  ["dropIndex", dropIndex],
]);

function dropSchema(statement: Statement): SchemaChange[] {
  const inSchema = statement.parts.name(statement.subject);
  return inSchema && statement.find("cascade") ? [{ table: undefined, inSchema, action: "drop" }] : [];
}

/** Where the table is not known, a change may be to any. A new table changes none of the others. */
function placed(changes: readonly TableChange[], table: TableName | undefined, method: string): SchemaChange[] {
  if (table || method === "dropIndex") return onTable(table, changes);
  return method === "createTable" || method === "createView" ? [] : onTable(undefined, [FORGET]);
}

/** What the `execute` at the end of a chain on `db.schema` does. */
export const readStep: StepReader = (call, evaluator, dialect) => {
  const isExecute = methodOf(call) === "execute" && call.callee.kind === "member";
  const chain = isExecute ? schemaChain(call.callee.object, evaluator) : undefined;
  const start = chain?.links.findIndex(({ method }) => !method.startsWith("with")) ?? -1;
  const first = chain?.links[start];
  if (!chain || !first) return undefined;

  const withSchema = chain.links.slice(0, start).findLast(({ method }) => method === "withSchema");
  const parts = new TableParts(evaluator, dialect, evaluator.textOf(withSchema?.args[0]));
  const statement = new Statement(first.args[0], chain.links.slice(start + 1), parts);
  if (first.method === "dropSchema") return dropSchema(statement);
  const read = STATEMENTS.get(first.method);
  if (!read) return /^(create|drop|refresh)/.test(first.method) ? [] : undefined;

  const table = parts.table(first.method.endsWith("Index") ? statement.find("on")?.args[0] : statement.subject);
  const known = read(statement);
  const isDoubted = !chain.isCertain && !first.method.startsWith("drop");
  const changes = placed(isDoubted ? [...known, FORGET] : known, table, first.method);
  const isGuarded = first.method.startsWith("drop") && statement.find("ifExists");
  return isGuarded ? changes.map((change) => ({ ...change, ifPresent: true })) : changes;
};
