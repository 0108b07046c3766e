import { layOut, upPartOf } from "../../src/libraries/layout.ts";

function filesOf(names, texts = {}) {
  const paths = names.map((name) => `/p/${name}`);
  return layOut(paths, (path) => texts[path.slice(3)]).files.map((path) => path.slice(3));
}

test.each([
  [["2_b.sql", "10_a.sql"]],
  [["V1__a.sql", "V1_1__a.sql", "V1.10__a.sql", "V2__a.sql"]],
  [["V9__a.sql", "R__views.sql", "afterMigrate.sql"]],
  [["tables/V1__a.sql", "changes/V2__b.sql"]],
  [["20240101_a/migration.sql", "20240102_a/migration.sql"]],
  [["1.0.0_beta-1600000000-a.ts", "1.0.0-1700000000-b.ts", "next-1800000000-c.ts"]],
  [["V1__a.sql", "V2__orders_drill_down.sql"]],
  [["0000_a.sql", "0001_support_undo.sql", "0002_revert_a.sql"]],
])("migrations run in the order %j", (order) => expect(filesOf(order.toReversed())).toEqual(order));

test.each([
  ["1_a.up.sql", "2_a.down.sql"],
  ["1_a/up.sql", "1_a/down.sql"],
  ["1-a-up.sql", "1-a-down.sql"],
  ["1_a.sql", "1_a_rollback.sql"],
  ["1_a.sql", "1_rollback.sql"],
  ["1_a.sql", "rollback_everything.sql"],
  ["1_a.sql", "down/1_a.sql"],
  ["001.do.a.sql", "001.undo.a.sql"],
  ["V1__a.sql", "U1__a.sql"],
  ["V1__a.sql", "beforeClean.sql"],
  ["B2__all.sql", "V2__a.sql"],
])("beside %s, %s is not run", (run, other) => expect(filesOf([other, run])).toEqual([run]));

test("Sqitch's order is its plan's, with the first script of a reworked change", () => {
  const order = ["deploy/users@v1.sql", "deploy/add/key.sql", "deploy/users.sql"];
  const plan = "%project=p\n# first\nusers 2020 a\nadd/key [users] 2020 a\n@v1 2020 a\nusers [users@v1] 2020 a\n";
  const others = ["deploy/unplanned.sql", "revert/add/key.sql", "verify/users.sql"];
  expect(filesOf([...others, ...order], { "sqitch.plan": plan })).toEqual(order);
});

test.each([
  ["-- migrate:up", "-- migrate:down"],
  ["-- +goose Up", "-- +goose Down"],
  ["-- +migrate Up", "-- +migrate Down"],
  ["-- Up Migration", "---- Down Migration"],
  ["-- Up", "-- Down\r"],
  ["", "-- //@UNDO"],
])("only what follows %j is run, and not what follows %j", (up, down) => {
  const part = upPartOf(`${up}\nCREATE a;\n-- down the line it grows\nALTER a;\n${down}\nDROP a;`);
  expect(part.match(/^\w+/gm)).toEqual(["CREATE", "ALTER"]);
});

test("the comment that drizzle-kit pull writes is opened, and no other", () => {
  const heading = "-- Current sql file was generated after introspecting the database\n-- If you want to run it\n";
  expect(upPartOf(`${heading}/*\nCREATE a;\n*/\n`)).toBe(`${heading}\nCREATE a;\n\n`);
  expect(upPartOf("-- old\n/*\nCREATE a;\n*/")).toContain("/*");
});
