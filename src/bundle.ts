// What the build bundles: the API, the ESLint plugin, their threads and the command.
export * from "./index.ts";
export { eslintPlugin } from "./eslint/plugin.ts";
export { serveEslint } from "./eslint/threads.ts";
export { work } from "./runner/worker.ts";

export async function main(argv: readonly string[]): Promise<void> {
  await (await import("./cli/main.ts")).main(argv);
}
