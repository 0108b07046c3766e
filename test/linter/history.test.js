import { lintFiles } from "../../src/index.ts";
import { sqllint } from "../support/command.js";
import { project, write } from "../support/project.js";

const BAD = "SELECT 1 FROM docs d WHERE d.id = d.id";
const POLICY = "CREATE POLICY see ON docs USING (id = id);";
const CHECK = "CREATE POLICY see ON docs USING (true) WITH CHECK (id = id);";
const VIEW = `CREATE VIEW v AS ${BAD};`;
const fn = (head, body = "SELECT 1") => `CREATE OR REPLACE FUNCTION ${head} RETURNS int LANGUAGE sql AS $$ ${body} $$;`;
const FUNCTION = fn("f(a int, b varchar(9) DEFAULT 'x', OUT c int)", BAD);

function series(first, later, dialect = "postgresql") {
  return project({
    ".sqllintrc": { dialect },
    "migrations/1_tables.sql": "CREATE TABLE docs (id int PRIMARY KEY);",
    "migrations/2_first.sql": first,
    "migrations/3_later.sql": later,
  });
}

async function rulesIn(cwd, file = "migrations/2_first.sql") {
  const { findings, failures } = await lintFiles([file], { cwd });
  expect(failures).toEqual([]);
  return findings.map(({ rule }) => rule);
}

describe.each([
  ["a later migration", (first, later) => series(first, later)],
  ["the same migration", (first, later) => series(`${first}\n${later}`, "")],
])("in %s", (_, make) => {
  test.each([
    [POLICY, 'DROP POLICY IF EXISTS "see" ON public.docs;'],
    [POLICY, "DROP TABLE docs;"],
    [POLICY, "DROP SCHEMA public CASCADE;"],
    [POLICY, "ALTER POLICY see ON docs USING (id = 1);"],
    [CHECK, "ALTER POLICY see ON docs WITH CHECK (id = 1);"],
    [POLICY, "ALTER POLICY see ON docs RENAME TO look; ALTER TABLE docs RENAME TO papers; DROP POLICY look ON papers;"],
    [`DO $$ BEGIN ${POLICY} END $$;`, "DO $$ BEGIN DROP POLICY see ON docs; END $$;"],
    [VIEW, "CREATE OR REPLACE VIEW v AS SELECT 1;"],
    [VIEW, "DROP VIEW w, v;"],
    [FUNCTION, fn('"public"."f"("x" integer, "y" character varying)')],
    [FUNCTION, "DROP FUNCTION IF EXISTS g(), f(int4, varchar);"],
    [FUNCTION, "DROP FUNCTION f;"],
  ])("%s is ended by %s", async (first, later) => {
    expect(await rulesIn(make(first, later))).toEqual([]);
  });

  test.each([
    [POLICY, "DROP POLICY other ON docs; DROP POLICY see ON other.docs;"],
    [POLICY, "ALTER POLICY see ON docs TO staff WITH CHECK (id = 1);"],
    [CHECK, "ALTER POLICY see ON docs USING (id = 1);"],
    [POLICY, "ALTER POLICY see ON docs RENAME TO look; CREATE POLICY see ON docs USING (true);"],
    [POLICY, "\n-- migrate:down\nDROP POLICY see ON docs;"],
    [VIEW, "CREATE MATERIALIZED VIEW IF NOT EXISTS v AS SELECT 1;"],
    [FUNCTION, fn("f(a int, b varchar[])")],
    [FUNCTION, "DROP FUNCTION f(); DROP TABLE f; DROP TRIGGER f ON docs;"],
    [FUNCTION, `ALTER FUNCTION f RENAME TO old_f; ${fn("f(a int, b varchar)")}`],
    ["DELETE FROM docs WHERE id = id;", "DROP TABLE docs;"],
  ])("%s outlives %s", async (first, later) => {
    expect(await rulesIn(make(first, later))).toEqual(["self-comparison"]);
  });
});

test("a trigger is replaced by its name", async () => {
  const trigger = `CREATE TRIGGER t AFTER INSERT ON docs BEGIN ${BAD}; END;`;
  expect(await rulesIn(series(trigger, "", "sqlite"))).toEqual(["self-comparison"]);
  expect(await rulesIn(series(trigger, "DROP TRIGGER t;", "sqlite"))).toEqual([]);
});

test("a script that is no migration has no history", async () => {
  const cwd = project({ "report.sql": `${VIEW} DROP VIEW v;` });
  expect(await rulesIn(cwd, "report.sql")).toEqual(["self-comparison"]);
});

test("a cached result follows the later migrations", () => {
  const [cwd, env] = [series(FUNCTION, ""), { SQLLINT_CACHE_DIR: project() }];
  const statusWith = (later) =>
    sqllint(write(cwd, { "migrations/3_later.sql": later }), ["--cache", "migrations/2_first.sql"], { env }).status;
  expect(["", "DROP FUNCTION f;", "DROP FUNCTION g;"].map(statusWith)).toEqual([1, 0, 1]);
});

test("in migrations in code, only what a later one does on the way up counts", async () => {
  const step = (up, down) =>
    `export const up = (knex) => knex.raw(\`${up}\`);\nexport const down = (knex) => knex.raw(\`${down}\`);`;
  const rulesWith = (later) =>
    rulesIn(
      project({
        ".sqllintrc": { dialect: "postgresql", schema: ["migrations"] },
        "migrations/1_first.js": step(`CREATE TABLE docs (id int); ${FUNCTION}`, "DROP FUNCTION f"),
        "migrations/2_later.js": later,
      }),
      "migrations/1_first.js",
    );
  expect(await rulesWith(step("SELECT 1", "DROP FUNCTION f"))).toEqual(["self-comparison"]);
  expect(await rulesWith(step("DROP FUNCTION f", "SELECT 1"))).toEqual([]);
});

test("a disable comment on a replaced definition is still in use", async () => {
  const cwd = series(`-- sqllint-disable-next-line self-comparison\n${POLICY}`, "DROP POLICY see ON docs;");
  write(cwd, { ".sqllintrc": { rules: { "unused-suppression": "error" } } });
  expect(await rulesIn(cwd)).toEqual([]);
});
