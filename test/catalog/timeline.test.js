import { Timeline } from "../../src/catalog/timeline.ts";

const on = (name, action, more) => ({ table: name && { name }, action, ...more });

test("a table is followed through renames and into its parent, past the other tables", () => {
  const changes = [
    on("a", "create"),
    on("b", "drop"),
    on("a", "rename", { to: { name: "b" } }),
    on("other", "create"),
    on(undefined, "forget"),
    on("b", "copy", { from: { name: "parent" } }),
    on("parent", "drop"),
  ];
  const places = [...new Timeline(changes).bearingOn(new Set(["a"]), 1)].map((each) => changes.indexOf(each));
  expect(places).toEqual([2, 4, 5, 6]);
});
