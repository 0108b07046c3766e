import { isUtf8 } from "node:buffer";
import { readFileSync } from "node:fs";
import { withSecondBytesMasked } from "./double-byte.ts";
import { causeOf, InputError } from "./input-error.ts";

/** UTF-16 without a byte-order mark shows in the zero that is half of each ASCII character. */
export function utf16Order(bytes: Buffer): "le" | "be" | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "be";
  const head = bytes.subarray(0, 512);
  if (!head.includes(0)) return undefined;
  const share = (parity: number): number =>
    head.filter((byte, index) => byte === 0 && index % 2 === parity).length / (head.length / 2);
  const [even, odd] = [share(0), share(1)];
  if (odd > 0.3 && even < 0.05) return "le";
  return even > 0.3 && odd < 0.05 ? "be" : undefined;
}

/** Without `stream`, some versions of Node decode it as Latin-1, which lacks letters such as œ. */
function fromWindows1252(bytes: Buffer): string {
  return new TextDecoder("windows-1252").decode(bytes, { stream: true });
}

function looksBinary(text: string): boolean {
  const head = text.slice(0, 4096);
  return head.includes("\0") && head.replace(/[^\p{Cc}]|[\t\n\r]/gu, "").length > head.length / 50;
}

function inItsEncoding(bytes: Buffer): string {
  const order = utf16Order(bytes);
  if (order) return new TextDecoder(`utf-16${order}`).decode(bytes);
  return isUtf8(bytes) ? bytes.toString() : withSecondBytesMasked(fromWindows1252(bytes), bytes);
}

/** The text of a file in UTF-8, UTF-16 or Windows-1252, without its byte-order mark. Undefined if it is binary. */
export function decode(bytes: Buffer): string | undefined {
  const text = inItsEncoding(bytes);
  return looksBinary(text) ? undefined : text.replace(/^\uFEFF/, "");
}

/** `label` is how the file is named in an error. */
export function readBytes(path: string, label: string): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    throw new InputError(`${label}: cannot be read: ${causeOf(error)}`);
  }
}

export function readText(path: string, label: string = path): string {
  const text = decode(readBytes(path, label));
  if (text === undefined) throw new InputError(`${label}: cannot be read: it is a binary file`);
  return text;
}
