import { lintFiles } from "../../src/index.ts";
import { sqllintJson } from "../support/command.js";
import { ruleTests } from "../support/lint.js";
import { project, write } from "../support/project.js";

const RULE = "missing-row-security";
const NOTES = "CREATE TABLE notes (id int)";
const ON = "ALTER TABLE notes ENABLE ROW LEVEL SECURITY";
const OFF = "ALTER TABLE notes DISABLE ROW LEVEL SECURITY";
const PARTITIONED = `${NOTES} PARTITION BY LIST (id); ${ON}; CREATE TABLE rest PARTITION OF notes DEFAULT`;
const FIRST = "supabase/migrations/1_a.sql";
const SECOND = "supabase/migrations/2_b.sql";
const IN_SUPABASE = { dialects: ["postgresql"], filename: FIRST };

ruleTests(RULE, "one migration", {
  ...IN_SUPABASE,
  valid: [
    `${NOTES}; ${ON}`,
    `${NOTES}; ${OFF}; ${ON}`,
    `${NOTES}; DROP TABLE notes`,
    `${NOTES}; ALTER TABLE notes SET SCHEMA private`,
    `${NOTES}; ALTER TABLE notes RENAME TO memos; ALTER TABLE memos ENABLE ROW LEVEL SECURITY`,
    `${NOTES}; ${ON}; CREATE TABLE IF NOT EXISTS notes (id int)`,
    `${NOTES}; REVOKE ALL ON notes FROM anon, authenticated`,
    `${NOTES}; REVOKE ALL ON ALL TABLES IN SCHEMA public FROM anon, authenticated`,
    `ALTER DEFAULT PRIVILEGES IN SCHEMA public REVOKE ALL ON TABLES FROM anon, authenticated; ${NOTES}`,
    `REVOKE USAGE ON SCHEMA public FROM public, anon, authenticated; ${NOTES}`,
    `${NOTES}; REVOKE ALL ON SCHEMA public FROM public, anon, authenticated`,
    `${NOTES}; DO $$ DECLARE t text; BEGIN FOREACH t IN ARRAY ARRAY['notes'] LOOP
      EXECUTE format('ALTER TABLE %I ENABLE ROW LEVEL SECURITY', t); END LOOP; END $$`,
    `CREATE FUNCTION f() RETURNS void LANGUAGE plpgsql AS $$ BEGIN ${NOTES}; END $$`,
    "CREATE TABLE private.notes (id int)",
    "CREATE TABLE private.notes (id int); ALTER TABLE private.notes SET SCHEMA public",
    `SET search_path = private; ${NOTES}`,
    "CREATE TEMP TABLE notes (id int)",
    "CREATE VIEW notes AS SELECT 1 AS id",
    "CREATE MATERIALIZED VIEW notes AS SELECT 1 AS id",
    "CREATE FOREIGN TABLE notes (id int) SERVER s",
    "ALTER TABLE IF EXISTS notes DISABLE ROW LEVEL SECURITY",
    `-- migrate:up\n${NOTES}; ${ON};\n-- migrate:down\n${OFF}`,
    PARTITIONED,
  ],
  invalid: [
    [`«${NOTES}»`, /^notes ends without .* any client can read, insert, update and delete its rows/],
    [`«${NOTES}»; CREATE POLICY p ON notes USING (id = 1)`, /policies do nothing/],
    [`«${NOTES}»; REVOKE ALL ON notes FROM anon`, /any signed-in user/],
    [`«${NOTES}»; REVOKE ALL ON notes FROM anon, authenticated; GRANT SELECT ON notes TO public`, /can read its/],
    [`«${NOTES}»; ALTER TABLE notes RENAME TO memos; ${NOTES}; ${ON}`, /^memos/],
    `«${NOTES}»; REVOKE ALL ON notes FROM public`,
    `«${NOTES}»; DO $$ DECLARE t text; BEGIN EXECUTE format('GRANT ALL ON %I TO anon', t); END $$`,
    `«${NOTES}»; ALTER TABLE notes FORCE ROW LEVEL SECURITY`,
    `«${NOTES}»; ALTER DEFAULT PRIVILEGES IN SCHEMA public REVOKE ALL ON TABLES FROM anon, authenticated`,
    `«${NOTES}»; CREATE TABLE private.notes (id int); ALTER TABLE private.notes ENABLE ROW LEVEL SECURITY`,
    `REVOKE ALL ON SCHEMA public FROM public, anon, authenticated; «${NOTES}»; GRANT USAGE ON SCHEMA public TO anon`,
    `${NOTES}; ${ON}; «${OFF}»`,
    `${NOTES}; ${ON}; DROP TABLE notes; «${NOTES}»`,
    `${NOTES}; ${ON}; «CREATE TABLE backup AS SELECT * FROM notes»`,
    "«CREATE TABLE IF NOT EXISTS notes (id int)»; CREATE TABLE IF NOT EXISTS notes (id int)",
  ],
});

ruleTests(RULE, "partitions, when pedantic", {
  ...IN_SUPABASE,
  pedantic: true,
  valid: [`${PARTITIONED}; DROP TABLE notes`],
  invalid: [`${PARTITIONED.replace("CREATE TABLE rest", "«$&")}»`],
});

describe("a project", () => {
  const config = (text) => ({ [FIRST]: NOTES, "supabase/config.toml": `[api]\n${text}` });
  const client = { "package.json": { dependencies: { "@supabase/supabase-js": "2" } } };
  const owned = "CREATE TABLE notes (id uuid REFERENCES auth.users)";

  test.each([
    ["a later migration turns it off", { [FIRST]: `${NOTES}; ${ON}`, [SECOND]: OFF }, [SECOND]],
    ["a later migration drops it", { [FIRST]: NOTES, [SECOND]: "DROP TABLE public.notes" }, []],
    ["a down migration", { [FIRST]: `${NOTES}; ${ON}`, "supabase/migrations/1_a.down.sql": OFF }, []],
    ["a dump repeats a migration", { [FIRST]: NOTES, "supabase/schema.sql": NOTES }, [FIRST]],
    ["a script may turn it on", { [FIRST]: NOTES, "supabase/migrations/fix.sql": ON }, []],
    ["a script may turn it off", { [FIRST]: `${NOTES}; ${ON}`, "supabase/debug.sql": OFF }, []],
    ["a declarative schema", { "supabase/schemas/notes.sql": NOTES }, ["supabase/schemas/notes.sql"]],
    ["one in two files", { "supabase/schemas/notes.sql": NOTES, "supabase/schemas/access.sql": ON }, []],
    ["tests and seeds", { "supabase/tests/a.sql": NOTES, "supabase/seed.sql": NOTES }, []],
    ["the API is off", config("enabled = false"), []],
    ["the API serves another schema", config('schemas = ["api"]'), []],
    ["the API serves public", config('schemas = ["public"]'), [FIRST]],
    ["tables are not exposed unasked", config("auto_expose_new_tables = false"), []],
    ["the rc names the schema", { ...config("enabled = false"), ...client, ".sqllintrc": { schema: [FIRST] } }, []],
    ["plain PostgreSQL", { "migrations/1_a.sql": NOTES }, []],
    ["only the client is used", { ...client, "migrations/1_a.sql": NOTES }, []],
    ["another tool's migrations", { ...client, "migrations/1_a.sql": owned }, ["migrations/1_a.sql"]],
  ])("%s", async (_, files, expected) => {
    const { findings, failures } = await lintFiles(".", { cwd: project(files) });
    expect(failures).toEqual([]);
    expect(findings.flatMap(({ rule, file }) => (rule === RULE ? file : []))).toEqual(expected);
  });

  test("a cached finding goes when a later migration changes", () => {
    const cwd = project({ [FIRST]: NOTES, [SECOND]: "SELECT 1" });
    const count = () => sqllintJson(cwd, ["--cache"]).findings.length;
    expect(count()).toBe(1);
    write(cwd, { [SECOND]: ON });
    expect(count()).toBe(0);
  });
});
