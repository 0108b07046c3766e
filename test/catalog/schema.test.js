import { lintFiles } from "../../src/index.ts";
import { Schema } from "../../src/catalog/schema.ts";
import { readSchemaFiles } from "../../src/libraries/read-schema.ts";
import { expectMarks } from "../support/lint.js";
import { project } from "../support/project.js";

/** Each table as `name(columns) keys`, with `…` where it may have more columns. */
async function tablesOf(text, dialect = "postgresql") {
  const { catalog } = new Schema(await readSchemaFiles([{ path: "schema.sql", text }], { dialect }));
  const describe = ({ name, columns, isComplete, constraints }) => [
    `${name}(${[...columns.map((column) => column.name), ...(isComplete ? [] : ["…"])]})`,
    ...constraints.map(({ kind, columns, table }) => `${kind}:${columns}${table ? `>${table.name}` : ""}`),
  ];
  return catalog
    .all()
    .map((table) => describe(table).join(" "))
    .sort();
}

test.each([
  ["CREATE TABLE a (x int, y int); ALTER TABLE a ADD z int, DROP COLUMN x; ALTER TABLE a RENAME y TO w", ["a(w,z)"]],
  [
    "CREATE TABLE a (id int PRIMARY KEY); CREATE TABLE b (x int REFERENCES a); ALTER TABLE a RENAME TO c",
    ["b(x) foreign:x>c", "c(id) primary:id"],
  ],
  [
    "CREATE TABLE a (x int UNIQUE, y int); ALTER TABLE a DROP CONSTRAINT a_x_key; CREATE UNIQUE INDEX i ON a (y)",
    ["a(x,y) unique:y"],
  ],
  ["CREATE TABLE a (x int); CREATE INDEX i ON a (x); ALTER INDEX i RENAME TO j; DROP INDEX j", ["a(x)"]],
  ["CREATE TABLE a (x int); CREATE VIEW v AS SELECT x AS y FROM a; DROP TABLE a", ["v(y)"]],
  [
    "CREATE TABLE a (x int PRIMARY KEY); CREATE TABLE b (LIKE a INCLUDING ALL, y int)",
    ["a(x) primary:x", "b(x,y) primary:x"],
  ],
  ["CREATE TABLE a (x int); CREATE TABLE b (y int) INHERITS (a); ALTER TABLE a ADD z int", ["a(x,z)", "b(x,y,z)"]],
  ["CREATE TABLE a (x int) PARTITION BY HASH (x); CREATE TABLE b PARTITION OF a DEFAULT", ["a(x)", "b(x)"]],
  [
    "CREATE TABLE public.a (x int); ALTER TABLE ONLY public.a ADD CONSTRAINT k PRIMARY KEY (x); ALTER TABLE public.a OWNER TO app",
    ["a(x) primary:x"],
  ],
  ["CREATE TABLE a (x int); DO $$ BEGIN ALTER TABLE a ADD y int; END $$", ["a(x,y)"]],
  ["CREATE TABLE a (x int); ALTER TABLE a FROBNICATE y", ["a(x,…)"]],
  ["CREATE TABLE a (x int, y varchar(10)", ["a(…)"]],
  ["-- migrate:up\nCREATE TABLE a (x int);\n-- migrate:down\nDROP TABLE a;", ["a(x)"]],
  ["-- +goose Up\nCREATE TABLE a (x int);\n-- +goose Down\nDROP TABLE a;", ["a(x)"]],
])("replays %j", async (ddl, tables) => expect(await tablesOf(ddl)).toEqual(tables));

test("reads mysqldump's output", async () => {
  const dump = `/*!40101 SET NAMES utf8mb4 */; DROP TABLE IF EXISTS \`a\`;
    CREATE TABLE \`a\` (\`id\` int NOT NULL AUTO_INCREMENT, \`key\` varchar(9), PRIMARY KEY (\`id\`), KEY \`k\` (\`key\`(4))) ENGINE=InnoDB;
    LOCK TABLES \`a\` WRITE; INSERT INTO \`a\` VALUES (1,'it\\'s'); UNLOCK TABLES;
    ALTER TABLE a CHANGE \`key\` label text; RENAME TABLE a TO b;`;
  expect(await tablesOf(dump, "mysql")).toEqual(["b(id,label) primary:id index:label"]);
});

const [CREATE, DROP] = ["CREATE TABLE t (k int);", "DROP TABLE t;"];
const sharding = { keys: ["k"] };

test.each([
  ["Prisma", { "prisma/migrations/20240101_a/migration.sql": CREATE }],
  ["Drizzle", { "drizzle/0000_a.sql": `${CREATE}\n--> statement-breakpoint` }],
  ["Supabase", { "supabase/migrations/20240101_a.sql": CREATE }],
  ["Flyway", { "db/migration/V1__a.sql": CREATE, "db/migration/U1__a.sql": DROP }],
  ["golang-migrate", { "migrations/1_a.up.sql": CREATE, "migrations/2_a.down.sql": DROP }],
  ["Rails", { "db/structure.sql": CREATE }],
])("finds the layout of %s", (_, files) =>
  expectMarks("SELECT * FROM «t»; SELECT * FROM other", { files, sharding, filename: "src/q.sql" }),
);

test("a migration is linted against the schema as it stood", async () => {
  const cwd = project({
    ".sqllintrc": { sharding },
    "migrations/1_a.sql": "CREATE TABLE t (x int);",
    "migrations/2_b.sql": "DELETE FROM t;\nALTER TABLE t ADD k int;\nDELETE FROM t;",
    "migrations/10_c.sql": "ALTER TABLE t DROP k;\nDELETE FROM t;",
  });
  expect((await lintFiles(["."], { cwd })).findings).toMatchObject([{ file: "migrations/2_b.sql", line: 3 }]);
});

test("a file's own DDL reaches no other file", async () => {
  const cwd = project({
    "a.sql": "CREATE TABLE a (x int, y int); CREATE TABLE b (z int);",
    "b.sql": "SELECT * FROM a, b WHERE x = y",
  });
  expect((await lintFiles(["."], { cwd })).findings).toEqual([]);
});
