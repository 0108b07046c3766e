import { parentPort, workerData } from "node:worker_threads";
import { Workspace } from "../project/workspace.ts";
import { lintOne, takeNext, type Done, type Queue } from "./queue.ts";

/** A worker thread's whole life. */
export async function work(): Promise<void> {
  const queue = workerData as Queue;
  const workspace = new Workspace(queue.flags);
  const done: Done[] = [];
  for (let index; (index = takeNext(queue)) !== undefined;) done.push(await lintOne(index, queue, workspace));
  parentPort?.postMessage(JSON.stringify(done));
}
