// ESLint's rules cannot await, so ESLint's thread sleeps while another lints. A sleeping thread hears of no death, so
// a third stands between them, and answers for the linter's thread if that dies.
import { join } from "node:path";
import {
  MessageChannel,
  parentPort,
  receiveMessageOnPort,
  Worker,
  workerData,
  type MessagePort,
} from "node:worker_threads";
import { PACKAGE_ROOT } from "../config/package.ts";
import { causeOf } from "../source/input-error.ts";
import type { Answers, Question, Reply } from "./protocol.ts";

const TIMEOUT_SECONDS = 120;

interface Line {
  readonly port: MessagePort;
  /** Set to 1 once a reply is on the port. */
  readonly signal: Int32Array;
}

function startThread(line?: Line): Worker {
  const transferList = line ? [line.port] : [];
  return new Worker(join(PACKAGE_ROOT, "dist", "eslint-worker.cjs"), { workerData: line, transferList, execArgv: [] });
}

async function answer(question: Question): Promise<Reply<unknown>> {
  try {
    return { answer: await (await import("./answers.ts"))[question.kind](question) };
  } catch (error) {
    return { failure: causeOf(error) };
  }
}

function supervise({ port, signal }: Line): void {
  let linter: Worker | undefined;
  let isAwaited = false;
  const reply = (message: Reply<unknown>): void => {
    if (!isAwaited) return;
    isAwaited = false;
    port.postMessage(message);
    Atomics.store(signal, 0, 1);
    Atomics.notify(signal, 0);
  };
  const startLinter = (): Worker => {
    let cause: string | undefined;
    return startThread()
      .on("message", reply)
      .on("error", (error) => (cause = causeOf(error)))
      .on("exit", (code) => {
        linter = undefined;
        reply({ failure: `its thread ended: ${cause ?? `exit code ${code}`}` });
      });
  };
  port.on("message", (question: Question) => {
    isAwaited = true;
    (linter ??= startLinter()).postMessage(question);
  });
}

/** The whole life of either thread. */
export function serveEslint(): void {
  if (workerData) return supervise(workerData as Line);
  parentPort?.on(
    "message",
    (question: Question) => void answer(question).then((each) => parentPort?.postMessage(each)),
  );
}

let connection: (Line & { readonly supervisor: Worker }) | undefined;

function connect(): NonNullable<typeof connection> {
  const { port1, port2 } = new MessageChannel();
  const signal = new Int32Array(new SharedArrayBuffer(4));
  const supervisor = startThread({ port: port2, signal });
  supervisor.on("error", () => (connection = undefined)).unref();
  return { port: port1, signal, supervisor };
}

/** Blocks until the linter's thread has answered, died or run out of time. The next question starts it anew. */
export function ask<Kind extends keyof Answers>(kind: Kind, path: string, text: string): Reply<Answers[Kind]> {
  const { port, signal, supervisor } = (connection ??= connect());
  Atomics.store(signal, 0, 0);
  port.postMessage({ kind, path, text, cwd: process.cwd() } satisfies Question);
  // A late wake-up that belongs to the last reply leaves the signal at 0.
  while (Atomics.wait(signal, 0, 0, TIMEOUT_SECONDS * 1000) === "ok");
  const received = receiveMessageOnPort(port);
  if (received) return received.message as Reply<Answers[Kind]>;
  connection = undefined;
  void supervisor.terminate();
  return { failure: `its thread gave no answer in ${TIMEOUT_SECONDS} seconds` };
}
