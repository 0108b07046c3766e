import { expectMarks } from "../support/lint.js";

const on = (name, ...columns) => ({ name, columns });
const MAIN = {
  sharded: true,
  vindexes: {
    hash: { type: "hash" },
    other: { type: "xxhash" },
    by_email: { type: "consistent_lookup_unique" },
    filling: { type: "lookup", params: { write_only: "true" } },
    geo: { type: "multicol" },
  },
  tables: {
    users: {
      column_vindexes: [on("hash", "id"), on("by_email", "email"), on("filling", "phone")],
      auto_increment: { column: "id" },
    },
    orders: { column_vindexes: [{ name: "hash", column: "user_id" }] },
    logs: { column_vindexes: [on("other", "user_id")] },
    places: { column_vindexes: [on("geo", "region", "id")] },
    countries: { type: "reference" },
    settings: { pinned: "80" },
  },
};

describe.each([
  ["one keyspace", "v.json", { "v.json": MAIN }],
  ["several keyspaces", "v.json", { "v.json": { keyspaces: { main: MAIN, plain: { tables: { notes: {} } } } } }],
  ["a file for each keyspace", { main: "v.json", plain: "p.json" }, { "v.json": MAIN, "p.json": { sharded: false } }],
])("a VSchema of %s", (_, vschema, files) => {
  test.each([
    "SELECT * FROM «users»; SELECT * FROM «main.users»",
    "SELECT * FROM users WHERE email = ?",
    "SELECT * FROM «users» WHERE phone = ?",
    "SELECT * FROM «users» WHERE id = ? OR email = ?",
    "SELECT * FROM places WHERE region = ?; SELECT * FROM «places» WHERE id = ?",
    "SELECT * FROM countries; SELECT * FROM settings; SELECT * FROM plain.notes; SELECT * FROM `main:-80`.users",
    "INSERT INTO users (email) VALUES (?); INSERT INTO «orders» (total) VALUES (?)",
    "SELECT * FROM users u JOIN orders o ON o.user_id = u.id WHERE u.id IN ::ids",
    "SELECT * FROM users u JOIN «logs l» ON l.user_id = u.id WHERE u.id = ?",
    "UPDATE users SET email = ?, «id» = 2 WHERE id = 1",
  ])("%s", (sql) => expectMarks(sql, { dialect: "mysql", sharding: { vschema }, files }));
});

describe("Citus", () => {
  const schema = `
    CREATE TABLE a (k bigint PRIMARY KEY); CREATE TABLE b (k bigint PRIMARY KEY); CREATE TABLE apart (k bigint PRIMARY KEY); CREATE TABLE named (k text PRIMARY KEY);
    CREATE TABLE shared (k bigint PRIMARY KEY); CREATE TABLE was (k bigint PRIMARY KEY);
    SELECT create_distributed_table('a', 'k');
    SELECT create_distributed_table('public.b', 'k', colocate_with => 'a');
    SELECT create_distributed_table('apart', 'k', colocate_with => 'none'), create_distributed_table('named', 'k');
    SELECT create_reference_table('shared');
    SELECT create_distributed_table('was', 'k'); SELECT undistribute_table('was');`;

  test.each([
    "SELECT * FROM «a»; SELECT * FROM shared; SELECT * FROM was",
    "SELECT * FROM a JOIN b USING (k) WHERE a.k = 1",
    "SELECT * FROM a JOIN «apart» USING (k) WHERE a.k = 1",
    "SELECT * FROM a JOIN «named» USING (k) WHERE a.k = 1",
  ])("%s", (sql) => expectMarks(sql, { dialect: "postgresql", schema }));
});

describe("Citus's groups", () => {
  const distribute = (table, more = "") => `SELECT create_distributed_table('${table}', 'k'${more});`;
  const both = distribute("a") + distribute("b");
  const tables = "CREATE TABLE a (k smallint PRIMARY KEY); CREATE TABLE b (k int2 PRIMARY KEY);";

  test.each([
    [both, "b"],
    [`SET citus.shard_count = 64; ${distribute("a", ", shard_count => 64")} ${distribute("b")}`, "b"],
    [`SET citus.shard_count TO 4; ${distribute("a")} SET citus.shard_count = 8; ${distribute("b")}`, "«b»"],
    [`ALTER DATABASE d SET citus.shard_count = 4; ${distribute("a")} ${distribute("b", ", shard_count := 4")}`, "b"],
    [`${distribute("a")} SET citus.shard_count = 4; RESET citus.shard_count; ${distribute("b")}`, "b"],
    [`${both} SELECT alter_distributed_table('a', shard_count := 64, cascade_to_colocated := false)`, "«b»"],
    [`${both} SELECT alter_distributed_table('a', shard_count := 64, cascade_to_colocated := true)`, "b"],
  ])("%s", (calls, b) =>
    expectMarks(`SELECT * FROM a JOIN ${b} USING (k) WHERE a.k = 1`, { dialect: "postgresql", schema: tables + calls }),
  );

  test.each([
    [`${both} ALTER TABLE b ADD FOREIGN KEY (k) REFERENCES a; SELECT undistribute_table('a', true)`, "b"],
    [`${both} SELECT undistribute_table('a', cascade_via_foreign_keys => true)`, "«b»"],
    [`ALTER TABLE ONLY a ATTACH PARTITION b DEFAULT; ${distribute("a")}`, "«b»"],
    [`${distribute("a")} ALTER TABLE a ATTACH PARTITION b DEFAULT`, "«b»"],
  ])("%s", (calls, b) => expectMarks(`SELECT * FROM ${b}`, { dialect: "postgresql", schema: tables + calls }));
});

describe("vindexes that keep near values together", () => {
  const types = ["binary", "numeric", "cfc", "hash"];
  const vschema = {
    sharded: true,
    vindexes: Object.fromEntries(types.map((type) => [type, { type }])),
    tables: Object.fromEntries(types.map((type) => [`by_${type}`, { column_vindexes: [on(type, "k")] }])),
  };
  const files = { "v.json": vschema, "empty.json": {}, "none.json": { tables: {} } };
  const sharding = { vschema: { main: "v.json", empty: "empty.json", none: "none.json" } };

  test.each([
    "SELECT * FROM by_binary WHERE k BETWEEN 1 AND 5; SELECT * FROM by_numeric WHERE k BETWEEN ? AND ? OR k = 9",
    "SELECT * FROM «by_hash» WHERE k BETWEEN 1 AND 5; SELECT * FROM «by_binary» WHERE k NOT BETWEEN 1 AND 5",
    "SELECT * FROM «by_binary» WHERE k BETWEEN 1 AND x; SELECT * FROM «by_binary» WHERE k LIKE 'a%'",
    "SELECT * FROM by_cfc WHERE k LIKE 'a%'; SELECT * FROM by_cfc WHERE k LIKE ?",
    "SELECT * FROM «by_cfc» WHERE k LIKE '%a'; SELECT * FROM «by_cfc» WHERE k NOT LIKE 'a%'",
    "SELECT * FROM «by_cfc» WHERE k REGEXP 'a'",
  ])("%s", (sql) => expectMarks(sql, { dialect: "mysql", sharding, files }));
});
