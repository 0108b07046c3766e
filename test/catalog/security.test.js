import { securityOf } from "../../src/catalog/security.ts";
import { catalogOf } from "../support/catalog.js";

// A schema's files are read for their definitions only, and a linted file in full.
describe.each([true, false])("definitionsOnly: %s", (definitionsOnly) => {
  const after = async (ddl, name = "a", schema = undefined) =>
    securityOf(
      (await catalogOf(`CREATE TABLE a (x int); ${ddl}`, "postgresql", definitionsOnly)).find({ schema, name }),
    );
  const words = ({ grants }) =>
    grants
      .map((g) => `${g.isGranted ? "+" : "-"}${g.role}:${g.privilege[0]}`)
      .sort()
      .join(" ");

  test.each([
    ["", { isEnabled: false, isForced: false, policies: [], isKnown: true }],
    [
      "ALTER TABLE ONLY public.a ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY",
      { isEnabled: true, isForced: true },
    ],
    [
      "ALTER TABLE a ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY; ALTER TABLE a DISABLE ROW LEVEL SECURITY, NO FORCE ROW LEVEL SECURITY",
      { isEnabled: false, isForced: false },
    ],
    ["DO $$ BEGIN EXECUTE 'ALTER TABLE a ENABLE ROW LEVEL SECURITY'; END $$", { isEnabled: true, isKnown: true }],
    ["DO $$ BEGIN EXECUTE format('ALTER TABLE %I ENABLE ROW LEVEL SECURITY', t); END $$", { isKnown: false }],
    ["DO $$ BEGIN EXECUTE format('DROP POLICY %I ON a', p); END $$", { isKnown: false }],
    [
      "CREATE POLICY p ON a",
      {
        policies: [
          { name: "p", isPermissive: true, command: "all", roles: ["public"], using: "absent", check: "absent" },
        ],
      },
    ],
    [
      'CREATE POLICY "Own rows" ON a AS RESTRICTIVE FOR UPDATE TO anon, "authenticated" USING (x = 1) WITH CHECK (true)',
      {
        policies: [
          {
            name: "Own rows",
            isPermissive: false,
            command: "update",
            roles: ["anon", "authenticated"],
            using: "condition",
            check: "true",
          },
        ],
      },
    ],
    [
      "CREATE POLICY p ON a FOR DELETE USING (true); ALTER POLICY p ON a TO app USING (x = 1); ALTER POLICY p ON a RENAME TO q",
      { policies: [{ name: "q", command: "delete", roles: ["app"], using: "condition" }] },
    ],
    ['CREATE POLICY p ON a; CREATE POLICY "P" ON a; DROP POLICY IF EXISTS P ON a', { policies: [{ name: "P" }] }],
    [
      "DO $$ BEGIN FOREACH t IN ARRAY ARRAY['b', 'a'] LOOP EXECUTE format('ALTER TABLE %I ENABLE ROW LEVEL SECURITY', t); END LOOP; END $$",
      { isEnabled: true, isKnown: true },
    ],
    ["GRANT SELECT ON a TO tenant_${id}", { grants: [{ role: "tenant_${id}" }], isKnown: true }],
    ["GRANT SELECT ON a TO ${role}", { isKnown: false }],
    ["CREATE POLICY p ON a USING (x = = 1)", { policies: [{ using: "condition" }] }],
    ["CREATE POLICY p ON a; DROP TABLE a; CREATE TABLE a (x int)", { policies: [] }],
  ])("%s", async (ddl, security) => expect(await after(ddl)).toMatchObject(security));

  test.each([
    ["((true))", "true"],
    ["1 = 1", "true"],
    ["x = 1 OR (SELECT true)", "true"],
    ["true AND x = 1", "condition"],
    ["1 = 0", "condition"],
    ["false", "condition"],
    ["CASE WHEN x = 1 OR true OR x = 2 THEN false END", "condition"],
  ])("USING (%s) is %s", async (condition, using) =>
    expect((await after(`CREATE POLICY p ON a USING (${condition})`)).policies).toMatchObject([{ using }]),
  );

  test("a function that can turn it on leaves it in doubt, for earlier and later tables", async () => {
    const ddl = (action) => `CREATE FUNCTION f(t text) RETURNS void LANGUAGE plpgsql AS $$
      BEGIN EXECUTE format('ALTER TABLE %I ${action} ROW LEVEL SECURITY', t); END $$; CREATE TABLE b (x int)`;
    for (const name of ["a", "b"]) {
      expect(await after(ddl("ENABLE"), name)).toMatchObject({ isEnabled: false, mayBeEnabled: true, isKnown: true });
      expect((await after(ddl("DISABLE"), name)).mayBeEnabled).toBeUndefined();
    }
  });

  test("it follows a table that is renamed", async () =>
    expect(
      await after("ALTER TABLE a ENABLE ROW LEVEL SECURITY; CREATE POLICY p ON a; ALTER TABLE a RENAME TO b", "b"),
    ).toMatchObject({ isEnabled: true, policies: [{ name: "p" }] }));

  test.each([
    [
      "GRANT ALL PRIVILEGES ON TABLE a TO r WITH GRANT OPTION; REVOKE UPDATE, DELETE ON a FROM r CASCADE",
      "+r:i +r:s -r:d -r:u",
    ],
    [
      "GRANT SELECT (x) ON b, a TO GROUP r, PUBLIC; REVOKE SELECT (x) ON a FROM r; REVOKE GRANT OPTION FOR SELECT ON a FROM r",
      "+public:s +r:s",
    ],
    ["GRANT SELECT ON ALL TABLES IN SCHEMA public TO r; GRANT INSERT ON ALL TABLES IN SCHEMA s TO r", "+r:s"],
    [
      "GRANT SELECT ON ALL TABLES IN SCHEMA public TO r; REVOKE SELECT ON a FROM r; GRANT SELECT ON ALL TABLES IN SCHEMA public TO r",
      "+r:s",
    ],
    [
      "GRANT ALL ON SEQUENCE a TO r; GRANT ALL ON SCHEMA a TO r; GRANT a TO r; GRANT ALL ON ALL FUNCTIONS IN SCHEMA public TO r",
      "",
    ],
  ])("%s", async (ddl, grants) => expect(words(await after(ddl))).toBe(grants));

  test("default privileges reach only later tables, and a schema's take nothing from the global ones", async () => {
    const ddl = `ALTER DEFAULT PRIVILEGES GRANT SELECT ON TABLES TO r;
      ALTER DEFAULT PRIVILEGES FOR ROLE o IN SCHEMA public REVOKE SELECT, DELETE ON TABLES FROM r;
      ALTER DEFAULT PRIVILEGES GRANT UPDATE ON SEQUENCES TO r;
      CREATE TABLE b (x int); CREATE TABLE s.c (x int)`;
    expect([await after(ddl), await after(ddl, "b"), await after(ddl, "c", "s")].map(words)).toEqual([
      "",
      "+r:s -r:d",
      "+r:s",
    ]);
  });
});
