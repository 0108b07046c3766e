export default {
  roots: ["test"],
  extensionsToTreatAsEsm: [".ts"],
  transform: { "\\.ts$": "./test/support/transform.js" },
  globalSetup: "./test/support/scratch.js",
  globalTeardown: "./test/support/clean-up.js",
  // Only a guard against a hang: no test measures time.
  testTimeout: 180_000,
};
