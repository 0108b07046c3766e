import { lintFiles } from "../../src/index.ts";
import { ruleTests } from "../support/lint.js";
import { project } from "../support/project.js";

const RULE = "open-policy";
const NOTES = "CREATE TABLE notes (id int, owner uuid); ALTER TABLE notes ENABLE ROW LEVEL SECURITY";
const P = "CREATE POLICY p ON notes";
const OPEN = `${P} USING (true)`;
const RESTRICT = "CREATE POLICY r ON notes AS RESTRICTIVE";
const FIRST = "supabase/migrations/1_a.sql";
const SECOND = "supabase/migrations/2_b.sql";

const inLoop = (sql) =>
  `DO $$ DECLARE n text; BEGIN FOR n IN SELECT name FROM names LOOP EXECUTE format('${sql}', n); END LOOP; END $$`;
const onNotes = (cases) =>
  cases
    .map((each) => [each].flat())
    .map(([text, pattern]) => (pattern ? [`${NOTES}; ${text}`, pattern] : `${NOTES}; ${text}`));

ruleTests(RULE, "Supabase", {
  dialects: ["postgresql"],
  filename: FIRST,
  valid: onNotes([
    `${P} USING (owner = auth.uid())`,
    `${P} FOR SELECT USING (true)`,
    `${P} FOR INSERT WITH CHECK (true)`,
    `${P} WITH CHECK (true)`,
    `${P} TO service_role USING (true)`,
    `${P} AS RESTRICTIVE USING (true)`,
    `${P} USING (auth.role() = 'service_role')`,
    `${P} USING (auth.uid() IS NOT NULL AND owner = auth.uid())`,
    `${P} USING ((SELECT auth.uid() IS NOT NULL FROM admins))`,
    `${P} TO anon USING (auth.uid() IS NOT NULL)`,
    `${P} FOR UPDATE USING (true) WITH CHECK (is_admin())`,
    `${OPEN}; ${RESTRICT} USING (owner = auth.uid())`,
    `${RESTRICT} FOR UPDATE WITH CHECK (false); ${P} FOR UPDATE USING (true)`,
    `${OPEN}; DROP POLICY p ON notes`,
    `${OPEN}; DROP TABLE notes`,
    `${OPEN}; ALTER POLICY p ON notes TO service_role`,
    `${OPEN}; ALTER POLICY p ON notes USING (owner = auth.uid())`,
    `${OPEN}; ALTER POLICY p ON notes RENAME TO q; DROP POLICY q ON notes`,
    `${OPEN}; REVOKE UPDATE, DELETE ON notes FROM anon, authenticated`,
    `${OPEN}; ALTER TABLE notes DISABLE ROW LEVEL SECURITY`,
    `${OPEN}; ${inLoop("DROP POLICY %I ON notes")}`,
    `${inLoop("CREATE POLICY r ON %I AS RESTRICTIVE USING (id = 1)")}; ${OPEN}`,
    `${inLoop("REVOKE ALL ON %I FROM anon, authenticated")}; ${OPEN}`,
    `${P} USING (id = 1); DO $$ BEGIN IF NOT EXISTS (SELECT FROM pg_policies WHERE policyname = 'p') THEN ${OPEN}; END IF; END $$`,
    "CREATE POLICY p ON private.keys USING (true)",
  ]),
  invalid: onNotes([
    [`«${OPEN}»`, /"p" lets any client update and delete every row of notes; .* TO/],
    [`«${P} FOR DELETE TO anon USING (1 = 1)»`, /not signed in delete every/],
    [`«${P} FOR UPDATE TO authenticated USING (id = 1 OR (true))»`, /any signed-in user update every/],
    [`«${P} USING (auth.uid() IS NOT NULL)»`, /any signed-in user/],
    [`«${P} USING (true) WITH CHECK (is_admin())»`, /client delete every/],
    [`«${OPEN}»; ${RESTRICT} FOR DELETE USING (false)`, /client update every/],
    [`«${OPEN}»; ${RESTRICT} TO anon USING (false)`, /any signed-in user/],
    [`«${OPEN}»; ALTER POLICY p ON notes RENAME TO q; ALTER TABLE notes RENAME TO memos`, /"q" .* of memos/],
    `«${P} USING (((SELECT "auth"."role"() AS "role") = 'authenticated'::"text"))»`,
    `«${P} FOR UPDATE USING (true) WITH CHECK (owner = (SELECT auth.uid()))»`,
    `«${OPEN}»; ${RESTRICT} FOR SELECT USING (false)`,
    `${P} USING (owner = auth.uid()); «ALTER POLICY p ON notes USING (true)»`,
    `${P} TO service_role USING (true); «ALTER POLICY p ON notes TO authenticated»`,
    `${OPEN}; DROP POLICY p ON notes; «${OPEN}»`,
    `${P} USING (id = 1); ${inLoop("DROP POLICY %I ON notes")}; «${OPEN}»`,
    `«${OPEN}»; ${inLoop("ALTER TABLE %I ENABLE ROW LEVEL SECURITY")}`,
    `«${OPEN}»; ${inLoop("CREATE POLICY q ON %I USING (id = 1)")}`,
    "«CREATE POLICY p ON storage.objects FOR DELETE USING (true)»",
  ]),
});

ruleTests(RULE, "plain PostgreSQL", {
  dialects: ["postgresql"],
  valid: onNotes([
    `${P} TO admin USING (true)`,
    `${OPEN}; ${RESTRICT} TO app USING (owner = current_setting('app.user')::uuid)`,
    `${OPEN}; REVOKE ALL ON notes FROM public; GRANT SELECT ON notes TO app`,
  ]),
  invalid: onNotes([
    [`«${OPEN}»`, /any role with the privilege/],
    [`«${OPEN}»; REVOKE ALL ON notes FROM public; GRANT DELETE ON notes TO app`, /privilege delete every/],
  ]),
});

const inCode = (up, down) => ({
  "package.json": { dependencies: { knex: "3", pg: "8" } },
  "migrations/1_a.js": `exports.up = async (knex) => { await knex.raw("${NOTES}"); await knex.raw("${up}"); };
    exports.down = (knex) => knex.raw("${down}");`,
});

test.each([
  ["a later migration drops it", { [FIRST]: `${NOTES}; ${OPEN}`, [SECOND]: "DROP POLICY p ON notes" }, []],
  ["a later migration restricts it", { [FIRST]: `${NOTES}; ${OPEN}`, [SECOND]: `${RESTRICT} USING (id = 1)` }, []],
  ["a later migration adds it", { [FIRST]: NOTES, [SECOND]: OPEN }, [SECOND]],
  ["an old dump has it", { [FIRST]: NOTES, "supabase/schema.sql": `${NOTES}; ${OPEN}` }, []],
  [
    "a numbered declarative schema repeats it",
    { [FIRST]: `${NOTES}; ${OPEN}`, "supabase/schemas/01_tables.sql": NOTES, "supabase/schemas/02_policies.sql": OPEN },
    [FIRST],
  ],
  ["a test adds it", { [FIRST]: NOTES, "supabase/tests/a.sql": OPEN }, []],
  ["code adds it on the way up", inCode(OPEN, "DROP POLICY p ON notes"), ["migrations/1_a.js"]],
  ["code adds it on the way down", inCode("DROP POLICY IF EXISTS p ON notes", OPEN), []],
])("%s", async (_, files, expected) => {
  const { findings, failures } = await lintFiles(".", { cwd: project(files) });
  expect(failures).toEqual([]);
  expect(findings.flatMap(({ rule, file }) => (rule === RULE ? file : []))).toEqual(expected);
});
