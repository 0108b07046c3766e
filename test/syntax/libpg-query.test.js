import { createRequire } from "node:module";
import { lint } from "../support/lint.js";

test("a trap in the WebAssembly instance costs one statement", async () => {
  const library = createRequire(import.meta.url)("libpg-query");
  const { parseSync } = library;
  library.parseSync = () => {
    library.parseSync = parseSync;
    throw new WebAssembly.RuntimeError("memory access out of bounds");
  };
  const { findings } = await lint("SELECT 1; SELECT * FROM a, b");
  expect(findings).toMatchObject([
    { rule: "parse-error", message: expect.stringContaining("parser failed: memory access out of bounds") },
    { rule: "cartesian-product" },
  ]);
});
