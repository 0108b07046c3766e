import { spawn } from "node:child_process";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { TextDocument } from "vscode-languageserver-textdocument";
import lsp from "vscode-languageserver/node.js";
import { BIN, JOINED, PRODUCT, sqllint } from "../support/command.js";
import { project, write } from "../support/project.js";
import { SHOP } from "../support/shop.js";

const SHELVES = `CREATE TABLE shelves (shop int, code int, PRIMARY KEY (shop, code));
  CREATE TABLE boxes (shop int, shelf int, FOREIGN KEY (shop, shelf) REFERENCES shelves);`;

let cwd, child, connection, traces, onDiagnostics;

async function start(folder, parameters = {}, flags = []) {
  child = spawn(process.execPath, [BIN, "lsp", "--stdio", ...flags], { cwd: folder });
  connection = lsp.createMessageConnection(child.stdout, child.stdin);
  traces = [];
  connection.onNotification("$/logTrace", ({ message }) => traces.push(message.split(": ")[1]));
  connection.onNotification("textDocument/publishDiagnostics", ({ diagnostics }) => onDiagnostics(diagnostics));
  connection.listen();
  await connection.sendRequest("initialize", {
    processId: null,
    rootUri: null,
    capabilities: {},
    trace: "messages",
    ...parameters,
  });
  await connection.sendNotification("initialized", {});
}

async function stop() {
  await connection.sendRequest("shutdown");
  await connection.sendNotification("exit");
  expect(await new Promise((resolve) => child.on("exit", resolve))).toBe(0);
  connection.dispose();
}

beforeEach(() => start((cwd = project({ "schema.sql": SHOP }))));
afterEach(stop);

const uriOf = (name) => pathToFileURL(join(cwd, name)).href;
const diagnosticsAfter = (action) => new Promise((resolve) => action((onDiagnostics = resolve)));
const notify = (method, textDocument, more) =>
  diagnosticsAfter(() => connection.sendNotification(`textDocument/${method}`, { textDocument, ...more }));
const open = (name, text) => notify("didOpen", { uri: uriOf(name), languageId: "", version: 1, text });
const change = (name, text) => notify("didChange", { uri: uriOf(name), version: 2 }, { contentChanges: [{ text }] });

test("diagnostics follow the text as it is typed, and go when the file is closed", async () => {
  expect(await open("a.sql", JOINED)).toEqual([]);
  expect(await change("a.sql", `\n${PRODUCT}`)).toMatchObject([
    {
      code: "cartesian-product",
      severity: 1,
      range: { start: { line: 1, character: 21 }, end: { line: 1, character: 27 } },
    },
  ]);
  expect(await notify("didClose", { uri: uriOf("a.sql") })).toEqual([]);
});

test("a setting that has no effect is logged once", async () => {
  const logged = [];
  connection.onNotification("window/logMessage", ({ message }) => logged.push(message));
  write(cwd, { ".sqllintrc": { sharding: { keys: "tenantId" } } });
  await open("a.sql", JOINED);
  await change("a.sql", PRODUCT);
  expect(logged).toEqual([expect.stringContaining('did you mean "tenant_id"?')]);
});

test.each([
  ["a.sql", (statements) => statements.join(";\n")],
  ["a.ts", (statements) => statements.map((each) => `sql\`${each}\`;`).join("\n")],
])("an edit of %s reparses only the statement that changed", async (name, textOf) => {
  await open(name, textOf(["SELECT 1", "SELECT 2", "SELECT * FROM a, b"]));
  expect(await change(name, textOf(["SELECT\n100", "SELECT 2", "SELECT * FROM a, b"]))).toMatchObject([
    { range: { start: { line: 3 } } },
  ]);
  expect(traces).toEqual(["parsed 3 of 3 statements", "parsed 1 of 3 statements"]);
});

test("it follows a change in an imported file", async () => {
  write(cwd, { "on.ts": "export const ON = 'a.x = b.x'" });
  expect(await open("a.ts", "import { ON } from './on'; db.query(`SELECT * FROM a, b WHERE ${ON}`)")).toEqual([]);
  const edit = () => write(cwd, { "on.ts": "export const ON = 'a.x = 1000'" });
  expect(await diagnosticsAfter(edit)).toMatchObject([{ code: "cartesian-product" }]);
});

test("it reloads when the rc or the schema changes, and shows a broken rc", async () => {
  const after = (files) => diagnosticsAfter(() => write(cwd, files));
  expect(await open("a.sql", "SELECT * FROM flags")).toEqual([]);
  expect(await after({ ".sqllintrc": "{" })).toMatchObject([{ message: expect.stringContaining("not valid JSON") }]);
  expect(await after({ ".sqllintrc": { sharding: { keys: ["k"] } } })).toEqual([]);
  expect(await after({ "schema.sql": "CREATE TABLE flags (k int)" })).toMatchObject([{ code: "missing-shard-key" }]);
});

test.each([
  ["a.sql", 0, "SELECT * FROM users u, orders o", "SELECT * FROM users u, orders o WHERE o.user_id = u.id"],
  [
    "a.sql",
    0,
    "SELECT * FROM users u, orders o WHERE total = 1 OR total = 2",
    "SELECT * FROM users u, orders o WHERE o.user_id = u.id AND (total = 1 OR total = 2)",
  ],
  [
    "a.sql",
    0,
    "SELECT * FROM users u JOIN orders o ON o.id = u.id",
    "SELECT * FROM users u JOIN orders o ON o.user_id = u.id",
  ],
  [
    "a.sql",
    0,
    `${SHELVES} SELECT * FROM boxes b JOIN shelves s ON s.code = b.shelf`,
    `${SHELVES} SELECT * FROM boxes b JOIN shelves s ON s.code = b.shelf AND b.shop = s.shop`,
  ],
  ["a.sql", 0, "SELECT * FROM users u JOIN orders o", "SELECT * FROM users u JOIN orders o ON o.user_id = u.id"],
  [
    "a.sql",
    0,
    "SELECT * FROM users WHERE EXISTS (SELECT 1 FROM orders o)",
    "SELECT * FROM users WHERE EXISTS (SELECT 1 FROM orders o WHERE o.user_id = users.id)",
  ],
  [
    "a.ts",
    0,
    "sql`SELECT * FROM a, b WHERE a.x = b.x AND a.y = 1 OR a.y = ${y}`",
    "sql`SELECT * FROM a, b WHERE a.x = b.x AND (a.y = 1 OR a.y = ${y})`",
  ],
  [
    "a.sql",
    0,
    "SELECT *\r\n  FROM a, b",
    "SELECT *\r\n  -- sqllint-disable-next-line cartesian-product\r\n  FROM a, b",
  ],
  [
    "a.ts",
    1,
    "  sql`SELECT *\nFROM users, orders`",
    "  // sqllint-disable-next-line cartesian-product\n  sql`SELECT *\nFROM users, orders`",
  ],
  ["a.sql", 0, "SELECT 1 FROM a WHERE x\n  != NULL", "SELECT 1 FROM a WHERE x IS NOT NULL"],
  ["a.ts", 0, "sql`select 1 from a where x=null and y = ${y}`", "sql`select 1 from a where x is null and y = ${y}`"],
  // A replacement would lose the comment, so only the comment that disables the rule is offered.
  [
    "a.sql",
    0,
    "SELECT 1 FROM a WHERE x = /* none */ NULL",
    "-- sqllint-disable-next-line null-comparison\nSELECT 1 FROM a WHERE x = /* none */ NULL",
  ],
])("in %s, quick fix %d mends %j", async (name, index, text, mended) => {
  const [{ range }] = await open(name, text);
  const actions = await connection.sendRequest("textDocument/codeAction", {
    textDocument: { uri: uriOf(name) },
    range,
    context: { diagnostics: [] },
  });
  expect(TextDocument.applyEdits(TextDocument.create("", "", 1, text), actions[index].edit.changes[uriOf(name)])).toBe(
    mended,
  );
  expect(await change(name, mended)).toEqual([]);
});

const actionsIn = (name, only) =>
  connection.sendRequest("textDocument/codeAction", {
    textDocument: { uri: uriOf(name) },
    range: { start: { line: 0, character: 0 }, end: { line: 0, character: 1 } },
    context: { diagnostics: [], only },
  });

test("it leaves out what the baseline accepts, and follows the baseline", async () => {
  sqllint(write(cwd, { "db/a.sql": PRODUCT }), ["--update-baseline"]);
  expect(await open("db/a.sql", `${PRODUCT}SELECT * FROM a, b`)).toMatchObject([{ range: { start: { line: 1 } } }]);
  expect(await diagnosticsAfter(() => write(cwd, { ".sqllint-baseline.json": "{" }))).toMatchObject([
    { message: expect.stringContaining(".sqllint-baseline.json") },
    { code: "cartesian-product" },
    { code: "cartesian-product" },
  ]);
});

test("it follows a .gitignore", async () => {
  write(cwd, { ".gitignore": "a.sql" });
  expect(await open("a.sql", PRODUCT)).toEqual([]);
  expect(await diagnosticsAfter(() => write(cwd, { ".gitignore": "other.sql" }))).toHaveLength(1);
});

test("it gives quick fixes only where they are asked for, and none after a shutdown", async () => {
  await open("a.sql", PRODUCT);
  expect(await actionsIn("a.sql", ["source.fixAll"])).toEqual([]);
  expect(await actionsIn("a.sql", ["refactor", "quickfix"])).toHaveLength(2);
  await connection.sendRequest("shutdown");
  await expect(actionsIn("a.sql")).rejects.toMatchObject({ code: lsp.ErrorCodes.InvalidRequest });
});

describe("started in another folder", () => {
  const JOIN = "Add orders.user_id = users.id";
  const firstAction = async () => (await actionsIn("src/deep/a.sql"))[0].title;
  beforeEach(async () => {
    await stop();
    cwd = project({ "db/schema.sql": SHOP });
  });

  test.each([
    ["rootUri", (uri) => ({ rootUri: uri })],
    [
      "workspaceFolders",
      (uri) => ({ workspaceFolders: ["vfs://other/", `${uri}/`].map((uri) => ({ uri, name: "" })) }),
    ],
  ])("it finds the schema through %s", async (_, parameters) => {
    await start(project(), parameters(uriOf("")));
    await open("src/deep/a.sql", PRODUCT);
    expect(await firstAction()).toBe(JOIN);
  });

  test("it takes a folder that is added later", async () => {
    await start(project(), { capabilities: { workspace: { workspaceFolders: true } } });
    await open("src/deep/a.sql", PRODUCT);
    expect(await firstAction()).not.toBe(JOIN);
    const event = { added: [{ uri: uriOf(""), name: "" }], removed: [] };
    await diagnosticsAfter(() => connection.sendNotification("workspace/didChangeWorkspaceFolders", { event }));
    expect(await firstAction()).toBe(JOIN);
  });

  test("the paths in its flags stay relative to that folder", async () => {
    const own = project({ "rc.json": { sharding: { keys: ["k"] } }, "ddl/a.sql": "CREATE TABLE flags (k int)" });
    await start(own, { rootUri: uriOf("") }, ["--config", "rc.json", "--schema", "ddl/*.sql"]);
    expect(await open("a.sql", "SELECT * FROM flags")).toMatchObject([{ code: "missing-shard-key" }]);
  });
});
