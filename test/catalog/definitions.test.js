import { readIndexPredicate } from "../../src/syntax/ddl/indexes.ts";
import { catalogOf, outline } from "../support/catalog.js";
import { expectMarks } from "../support/lint.js";

const LONG = "t".repeat(60);

const CASES = {
  postgresql: [
    ["CREATE TABLE a (x int NOT NULL, y int CHECK (y IS NOT NULL), z serial, w int NULL)", "a(x!,y,z!,w)"],
    ["CREATE TABLE a (PRIMARY KEY (x, y), x int, y int); ALTER TABLE a DROP CONSTRAINT a_pkey", "a(x!,y!)"],
    [
      "CREATE TABLE a (x int NOT NULL, y int); ALTER TABLE a ALTER x DROP NOT NULL, ALTER COLUMN y SET NOT NULL",
      "a(x,y!)",
    ],
    [
      "CREATE TABLE a (x int NOT NULL); ALTER TABLE a ALTER x TYPE text, ALTER x SET DEFAULT '', ADD IF NOT EXISTS x int",
      "a(x!)",
    ],
    ["CREATE TABLE a (x int, y int); CREATE UNIQUE INDEX ON a (LEAST(x, y), GREATEST(x, y))", "a(x,y) unique:x,y"],
    [
      "CREATE TABLE a (t timestamptz, e text); CREATE UNIQUE INDEX ON a (date_trunc('day', t AT TIME ZONE 'utc'), lower(e::character varying) DESC)",
      "a(t,e) unique:t,e",
    ],
    ["CREATE TABLE a (x int, y bool); CREATE UNIQUE INDEX ON a (x) WHERE y; ALTER TABLE a DROP y", "a(x)"],
    [
      "CREATE TABLE a (x int); CREATE UNIQUE INDEX i ON a (x); ALTER TABLE a ADD CONSTRAINT k PRIMARY KEY USING INDEX i",
      "a(x!) primary:x",
    ],
    [
      "CREATE TABLE a (x int UNIQUE); ALTER TABLE a RENAME x TO y; ALTER TABLE a RENAME TO b; ALTER TABLE b DROP CONSTRAINT a_x_key",
      "b(y)",
    ],
    [
      `CREATE TABLE ${LONG} (x int UNIQUE); ALTER TABLE ${LONG} DROP CONSTRAINT ${LONG.slice(0, 57)}_x_key`,
      `${LONG}(x)`,
    ],
    ["CREATE TABLE a (x int PRIMARY KEY); DROP INDEX IF EXISTS b_pkey", "a(x!) primary:x"],
    ["CREATE TABLE a (x int); CREATE TABLE b () INHERITS (a); ALTER TABLE a ADD UNIQUE (x)", "a(x) unique:x; b(x)"],
    [
      "CREATE TABLE a (x int); CREATE TABLE b (x int); ALTER TABLE a ATTACH PARTITION b DEFAULT; ALTER TABLE a ADD y int UNIQUE",
      "a(x,y) unique:y; b(x,y) unique:y",
    ],
    [
      "CREATE TABLE a (x int); CREATE TABLE b PARTITION OF a DEFAULT; CREATE TABLE c PARTITION OF a DEFAULT; ALTER TABLE a DETACH PARTITION c; DROP TABLE a",
      "c(x)",
    ],
    [
      "CREATE TABLE a (x int); CREATE TABLE b () INHERITS (a); ALTER TABLE a INHERIT b; ALTER TABLE a ADD y int",
      "a(x,y); b(x,y)",
    ],
    [
      "CREATE TABLE a (x int); CREATE TABLE s.a (x int); CREATE TABLE b (y int REFERENCES a); ALTER TABLE s.a RENAME TO c",
      "a(x); b(y) foreign:y>a; s.c(x)",
    ],
    [
      "CREATE TABLE a (x int); SET search_path = s; DROP TABLE IF EXISTS a; CREATE TABLE a (y int); RESET search_path; ALTER TABLE a ADD z int",
      "a(x,z); s.a(y)",
    ],
    [
      "CREATE TABLE a (x int); DO $$ BEGIN EXECUTE format('ALTER TABLE %I ADD y text DEFAULT %L', 'a', v); END $$",
      "a(x,y)",
    ],
    [
      "CREATE TABLE a (x int); CREATE TABLE b (x int); DO $$ BEGIN EXECUTE 'ALTER TABLE a ADD ' || c || ' int'; END $$",
      "a(x,…); b(x)",
    ],
    ["CREATE TABLE a (x int); DO $$ BEGIN EXECUTE 'ALTER TABLE ' || t || ' ADD y int'; END $$", "a(x,…)"],
    [
      "CREATE TABLE a (x int); DO $$ BEGIN EXECUTE format('ALTER TABLE %I RENAME TO %I; ALTER TABLE %1$I ADD CHECK (x > 0)', s, t); END $$",
      "a(x)",
    ],
    [
      "CREATE TABLE a (x int); CREATE TABLE a2 (y int); CREATE TABLE b2 (z int); DO $$ DECLARE t text; n text; names text[] := ARRAY['a', 'b']; BEGIN FOREACH t IN ARRAY names LOOP n := t || '2'; EXECUTE format('DROP TABLE IF EXISTS %I', t); EXECUTE 'ALTER TABLE ' || n || ' RENAME TO ' || t; END LOOP; END $$",
      "a(y); b(z)",
    ],
    [
      "CREATE TABLE a (x int); DO $$ DECLARE t text := 'a'; BEGIN SELECT name INTO t FROM c; EXECUTE 'DROP TABLE ' || t; END $$",
      "a(x)",
    ],
    [
      "CREATE TABLE a (x int); DO $$ BEGIN FOREACH t IN ARRAY ARRAY['a'] LOOP NULL; END LOOP; u := u || u; EXECUTE 'DROP TABLE ' || t || u; END $$",
      "a(x)",
    ],
    ["CREATE TABLE a (x int); CREATE TABLE \"${name}\" (x int); ALTER TYPE ${e} ADD VALUE 'v'", "a(x)"],
    [
      "CREATE TABLE a (x int PRIMARY KEY); CREATE VIEW v AS SELECT t.*, b.y FROM a t, b; CREATE VIEW w AS SELECT * FROM a, b; ALTER TABLE a ADD z int",
      "a(x!,z) primary:x; v(x,y); w(x,…)",
    ],
    ["CREATE TABLE a (x int); CREATE VIEW v AS WITH a AS (SELECT 1 AS y) SELECT * FROM a", "a(x); v(…)"],
    ["CREATE TABLE a (x int); CREATE TABLE s.b (x int); DROP SCHEMA IF EXISTS s CASCADE", "a(x)"],
    ["CREATE TABLE a (x int); CREATE INDEX i ON a (x); ALTER TABLE i RENAME TO j; DROP INDEX j", "a(x)"],
    [
      "CREATE TABLE a (x int); CREATE TEMP TABLE a AS SELECT 1 AS y; ALTER TABLE public.a ADD z int; DROP TABLE a; ALTER TABLE a ADD w int",
      "a(x,z,w)",
    ],
    [
      "CREATE TEMPORARY TABLE t (x int); ALTER TABLE t RENAME TO u; CREATE INDEX ON u (x); CREATE TABLE temp (LIKE u); CREATE GLOBAL TEMPORARY TABLE g (x int)",
      "g(x); temp(…)",
    ],
    ["CREATE TEMP TABLE a (x int) ON COMMIT DROP; CREATE TABLE a (y int)", "a(y)"],
    [
      "CREATE TABLE a (x int, y int); CREATE TABLE p PARTITION OF a (x NOT NULL, PRIMARY KEY (y)) FOR VALUES IN (1)",
      "a(x,y); p(x!,y!) primary:y",
    ],
    ["CREATE TABLE a (x int); ALTER TABLE IF EXISTS old RENAME TO a", "a(x)"],
    ["CREATE TABLE a (x int); DROP TABLE a; ALTER TABLE old RENAME TO a", "a(…)"],
    ["DROP TABLE a; ALTER TABLE IF EXISTS a ADD x int; ALTER TABLE IF EXISTS b ADD x int", "b(x,…)"],
    [
      "CREATE TABLE a (x int); CREATE TABLE s.b (x int); ALTER SCHEMA s RENAME TO t; ALTER SCHEMA t OWNER TO r; ALTER TABLE ALL IN TABLESPACE x SET TABLESPACE y",
      "a(x); t.b(x)",
    ],
  ],
  mysql: [
    ["CREATE TABLE a (x SERIAL, y int KEY, z int UNIQUE KEY)", "a(x!,y!,z) unique:x primary:y unique:z"],
    [
      "CREATE TABLE a (x int PRIMARY KEY, y int NOT NULL, z int); ALTER TABLE a MODIFY x bigint, MODIFY y text, CHANGE z w int NOT NULL",
      "a(x!,y,w!) primary:x",
    ],
    [
      "CREATE TABLE a (x int, UNIQUE KEY k (x), CONSTRAINT k FOREIGN KEY (x) REFERENCES b (id)); ALTER TABLE a DROP FOREIGN KEY k",
      "a(x) unique:x",
    ],
    [
      "CREATE TABLE a (x int, y int, FOREIGN KEY (x) REFERENCES b (id), FOREIGN KEY (y) REFERENCES b (id)); ALTER TABLE a DROP FOREIGN KEY a_ibfk_1, DROP FOREIGN KEY a_ibfk_2",
      "a(x,y) index:x index:y",
    ],
    ["CREATE TABLE a (x int, y int, KEY (x, y), KEY (x)); ALTER TABLE a DROP COLUMN x", "a(y) index:y"],
    ["USE s; CREATE TABLE a (x int); USE t; DROP TABLE IF EXISTS a; CREATE TABLE a (y int)", "s.a(x); t.a(y)"],
  ],
  sqlite: [["CREATE TABLE a (x NOT NULL, y)", "a(x!,y)"]],
  transactsql: [["USE s; CREATE TABLE a (x int); ALTER TABLE a ALTER COLUMN x bigint NOT NULL", "a(x!)"]],
};

describe.each(Object.entries(CASES))("%s", (dialect, cases) => {
  test.each(cases)("%s", async (ddl, tables) => expect(outline(await catalogOf(ddl, dialect))).toBe(tables));
});

test("a temporary table is known in its own file", async () =>
  expect(outline(await catalogOf("CREATE TEMP TABLE t (x int)", "postgresql", false))).toBe("t(x)"));

test.each([
  ["postgresql", 'RENAME "oldId" TO "userId"', '"userId"'],
  ["postgresql", 'RENAME "oldId" TO user_id', "user_id"],
  ["mysql", "CHANGE oldId userId int", "userId"],
])("a renamed column is spelt anew: %s, %s", async (dialect, action, spelling) => {
  const old = dialect === "mysql" ? "oldId" : '"oldId"';
  const catalog = await catalogOf(`CREATE TABLE a (${old} int); ALTER TABLE a ${action}`, dialect);
  expect(catalog.find({ name: "a" }).columns).toMatchObject([{ spelling }]);
});

test("a search path ends with its file", async () => {
  const catalog = await catalogOf("SET search_path TO s, public; CREATE TABLE a (x int)");
  catalog.apply([{ table: { name: "b" }, action: "create" }]);
  expect(outline(catalog)).toBe("b(); s.a(x)");
});

test("a query is read in the database that USE names", () =>
  expectMarks("SELECT 1 FROM «s.a»; SELECT 1 FROM t.a; USE s; SELECT 1 FROM «a»; USE t; SELECT 1 FROM a", {
    dialect: "mysql",
    schema: "USE s; CREATE TABLE a (k int); USE t; CREATE TABLE a (x int)",
    sharding: { keys: ["k"] },
  }));

test.each([
  [
    '(("a"."gone" IS NULL) AND (NOT hidden))',
    [
      ["gone", "null"],
      ["hidden", "false"],
    ],
  ],
  ["kind = 'x'::text OR lower(b) IS NOT NULL", [["kind,b", "other"]]],
  ["(", [["", "other"]]],
])("the predicate %s", (text, conditions) =>
  expect(readIndexPredicate(text).map(({ columns, test }) => [columns.join(), test])).toEqual(conditions),
);

describe("a partial unique index", () => {
  const schema = `
    CREATE TABLE users (id int PRIMARY KEY, balance int);
    CREATE TABLE homes (user_id int, is_main bool); CREATE UNIQUE INDEX ON homes (user_id) WHERE is_main;
    CREATE TABLE cards (user_id int, deleted_at date); CREATE UNIQUE INDEX ON cards (user_id) WHERE deleted_at IS NULL AND user_id IS NOT NULL;
    CREATE TABLE stays (user_id int, ended_at date); CREATE UNIQUE INDEX ON stays (user_id) WHERE ended_at IS NULL;`;

  test.each([
    "SELECT «sum(u.balance)» FROM users u JOIN homes h ON h.user_id = u.id",
    "SELECT «sum(u.balance)» FROM users u JOIN stays s ON s.user_id = u.id",
    "SELECT sum(u.balance) FROM users u JOIN homes h ON h.user_id = u.id WHERE h.is_main",
    "SELECT sum(u.balance) FILTER (WHERE h.is_main) FROM users u JOIN homes h ON h.user_id = u.id",
    "SELECT sum(u.balance) FROM users u JOIN cards c ON c.user_id = u.id",
    "SELECT h.is_main FROM users u LEFT JOIN «homes h» ON h.user_id = 7",
    "SELECT h.is_main FROM users u LEFT JOIN homes h ON h.user_id = 7 AND h.is_main",
  ])("%s", (sql) => expectMarks(sql, { dialect: "postgresql", schema }));
});
