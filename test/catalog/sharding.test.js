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
