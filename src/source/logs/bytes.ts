import { createGunzip } from "node:zlib";
import { utf16Order } from "../decode.ts";

export interface Sink {
  write(bytes: Buffer): void;
  end(): void;
}

/** Enough to tell UTF-16 that has no byte-order mark. */
const HEAD_BYTES = 512;

function fromUtf16(order: "le" | "be", sink: Sink): (bytes: Buffer) => void {
  const decoder = new TextDecoder(`utf-16${order}`);
  return (bytes) => sink.write(Buffer.from(decoder.decode(bytes, { stream: true })));
}

/** Passes UTF-16 on as UTF-8, and any other bytes as they are. */
export function asUtf8(sink: Sink): Sink {
  let head = Buffer.alloc(0);
  let pass: ((bytes: Buffer) => void) | undefined;
  const begin = (): void => {
    const order = utf16Order(head);
    pass = order ? fromUtf16(order, sink) : (bytes) => sink.write(bytes);
    pass(head);
  };
  return {
    write(bytes) {
      if (pass) return pass(bytes);
      head = Buffer.concat([head, bytes]);
      if (head.length >= HEAD_BYTES) begin();
    },
    end() {
      if (!pass) begin();
      sink.end();
    },
  };
}

/** A failed stream drops what it has buffered, so each piece is passed on as it comes, and writes do not overlap. */
async function gunzip(input: AsyncIterable<Buffer>, sink: Sink): Promise<string | undefined> {
  const stream = createGunzip();
  let wake = (): void => {};
  stream.on("error", () => {}).on("close", () => wake());
  stream.on("data", (bytes: Buffer) => {
    try {
      sink.write(bytes);
    } catch (error) {
      stream.destroy(new Error("the sink failed", { cause: error }));
    }
  });
  const settle = (step: () => void): Promise<void> =>
    new Promise((resolve) => {
      wake = resolve;
      if (stream.closed) resolve();
      else step();
    });

  let hasRest = false;
  let size = 0;
  for await (const bytes of input) {
    size += bytes.length;
    await settle(() => stream.write(bytes, () => wake()));
    hasRest = stream.bytesWritten < size;
    if (stream.destroyed || hasRest) break;
  }
  while (!stream.closed) await settle(() => stream.end());

  const failure: NodeJS.ErrnoException | null = stream.errored;
  if (failure?.cause) throw failure.cause as Error;
  if (failure?.code === "Z_BUF_ERROR") return "its gzip data is cut off, so it was read only up to there";
  return failure || hasRest
    ? "its gzip data is damaged, so what follows, and up to 16 kB before, was not read"
    : undefined;
}

/** Writes a log's bytes to the sink, unpacked if they are gzip. Gives a notice if some could not be unpacked. */
export async function unpack(input: AsyncIterable<Buffer>, sink: Sink): Promise<string | undefined> {
  const iterator = input[Symbol.asyncIterator]();
  let head = Buffer.alloc(0);
  while (head.length < 2) {
    const next = await iterator.next();
    if (next.done) break;
    head = Buffer.concat([head, next.value]);
  }
  async function* whole(): AsyncIterable<Buffer> {
    yield head;
    yield* { [Symbol.asyncIterator]: () => iterator };
  }
  if (head[0] === 0x1f && head[1] === 0x8b) return gunzip(whole(), sink);
  for await (const bytes of whole()) sink.write(bytes);
  return undefined;
}
