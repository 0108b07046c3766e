import { Catalog } from "../../src/catalog/catalog.ts";
import { PersistentMap } from "../../src/catalog/persistent-map.ts";
import { enforcedConstraintsOf, foreignKeysOf } from "../../src/catalog/table.ts";
import { catalogOf, changesIn, outline } from "../support/catalog.js";

const named = (name) => ({ schema: undefined, name });

test("neither a copy nor its original sees the other's changes", async () => {
  const original = await catalogOf("CREATE TABLE a (x int); CREATE TABLE b (y int REFERENCES a)");
  const copy = new Catalog(original);
  copy.apply((await changesIn("ALTER TABLE a RENAME TO c; CREATE INDEX i ON b (y)")).flat());
  original.apply((await changesIn("DROP INDEX i; CREATE TABLE d (z int)")).flat());
  expect(outline(copy)).toBe("b(y) foreign:y>c index:y; c(x)");
  expect(outline(original)).toBe("a(x); b(y) foreign:y>a; d(z)");
});

test("tells the tables that are gone from those that never were", async () => {
  const catalog = await catalogOf(
    "CREATE TABLE a (x int); ALTER TABLE a RENAME TO b; DROP TABLE public.c; DROP TABLE d; CREATE TABLE d (x int)",
  );
  expect([..."abcde"].filter((name) => catalog.wasRemoved(named(name)))).toEqual(["a", "c"]);
  catalog.put({ ...catalog.find(named("b")), schema: "public", name: "a" });
  expect([catalog.wasRemoved(named("a")), outline(catalog)]).toEqual([false, "a(x); b(x); d(x)"]);
});

describe("a declared foreign key", () => {
  const declare = (table, column) => ({
    table: named(table),
    action: "add-constraint",
    constraint: { kind: "foreign", columns: [column], table: named("p"), references: ["id"], isDeclared: true },
  });

  test("is added only where the schema lacks it, and is not enforced", async () => {
    const catalog = await catalogOf("CREATE TABLE a (x int CONSTRAINT k REFERENCES p, y int)");
    catalog.apply([declare("a", "x"), declare("a", "y")]);
    expect(foreignKeysOf(catalog.find(named("a"))).map(({ isDeclared }) => !!isDeclared)).toEqual([false, true]);
    expect(enforcedConstraintsOf(catalog.find(named("a")))).toMatchObject([{ name: "k" }]);
  });

  test("is no schema by itself, and nor is a policy", async () => {
    const catalog = await catalogOf("CREATE POLICY p ON b; GRANT ALL ON c TO r");
    catalog.apply([declare("a", "x")]);
    expect([catalog.isEmpty, outline(catalog)]).toEqual([true, "a(…) foreign:x>p; b(…)"]);
  });
});

test("the work of a history grows in step with it", async () => {
  const migration = (n) => `
    CREATE TABLE t${n} (id int PRIMARY KEY, up int REFERENCES u${n - 1} (key)); CREATE TABLE p${n} PARTITION OF t${n} DEFAULT;
    CREATE INDEX i${n} ON t${n} (up); ALTER TABLE t${n} RENAME id TO key; ALTER TABLE t${n} RENAME TO u${n};
    DROP INDEX i${n}; GRANT SELECT ON ALL TABLES IN SCHEMA public TO app;
    GRANT ALL ON ALL TABLES IN SCHEMA public TO admin; ALTER TABLE \${each} ENABLE ROW LEVEL SECURITY;`;
  const { get } = PersistentMap.prototype;
  const lookups = async (count) => {
    const statements = await changesIn(Array.from({ length: count }, (_, n) => migration(n)).join(""));
    let [catalog, calls] = [new Catalog(), 0];
    PersistentMap.prototype.get = function (key) {
      calls++;
      return get.call(this, key);
    };
    try {
      for (const changes of statements) (catalog = new Catalog(catalog)).apply(changes);
    } finally {
      PersistentMap.prototype.get = get;
    }
    expect(catalog.all()).toHaveLength(2 * count);
    return calls;
  };
  expect((await lookups(500)) / (await lookups(50))).toBeCloseTo(10, 0);
});

test("a change to a map copies one short path, however many keys it has", () => {
  let map = new PersistentMap();
  for (let n = 0; n < 20_000; n++) map = map.with(`k${n}`, n);
  const nodesOf = (node) => (Array.isArray(node) ? [node, ...node.flatMap(nodesOf)] : []);
  const [before, changed] = [new Set(nodesOf(map.root)), map.with("k12345", -1)];
  expect(nodesOf(changed.root).filter((node) => !before.has(node))).toHaveLength(6);
  expect([map.get("k12345"), changed.get("k12345"), changed.values().length]).toEqual([12345, -1, 20_000]);
});
