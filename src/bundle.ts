// What the build bundles: the API, a worker thread and the command.
export * from "./index.ts";
export { work } from "./runner/worker.ts";

export async function main(argv: readonly string[]): Promise<void> {
  await (await import("./cli/main.ts")).main(argv);
}
