import { Chalk } from "chalk";
import { forTerminal } from "../../src/report/page.ts";

test("a page is shown with no Markdown but its lists, and its code is left alone", () => {
  const page = [
    "# id",
    "See [keys](../schema.md) and [this](https://example.com), **now**.",
    "## Bad",
    "```sql\n# [a](b) **c**\n```",
    "| a | b |\n| --- | --- |\n| `x` | y \\| z |\n",
  ];
  expect(forTerminal(page.join("\n"), new Chalk({ level: 0 }))).toBe(
    "id\nSee keys and this (https://example.com), now.\nBAD\n    # [a](b) **c**\n- `x`: y | z\n",
  );
});
