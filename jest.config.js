import { availableParallelism } from "node:os";

/** These replace a module that the source imports, so each needs a copy of the source to itself. */
const MOCKING = ["<rootDir>/test/lsp/windows.test.js", "<rootDir>/test/syntax/libpg-query.test.js"];

const common = {
  roots: ["test"],
  extensionsToTreatAsEsm: [".ts"],
  testEnvironment: "./test/support/jest/environment.js",
};

export default {
  projects: [
    {
      ...common,
      testPathIgnorePatterns: MOCKING,
      transform: { "\\.ts$": "./test/support/jest/stub.js" },
    },
    { ...common, testMatch: MOCKING, transform: { "\\.ts$": "./test/support/jest/transform.js" } },
  ],
  globalSetup: "./test/support/jest/set-up.js",
  globalTeardown: "./test/support/jest/clean-up.js",
  // Jest would leave a core free, which on two cores is half of them.
  maxWorkers: Math.min(availableParallelism(), 8),
  // Only a guard against a hang: no test measures time.
  testTimeout: 180_000,
};
