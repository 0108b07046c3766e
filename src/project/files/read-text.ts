import { decode, readBytes } from "../../source/decode.ts";
import { InputError } from "../../source/input-error.ts";
import { languageOf } from "../../source/paths.ts";

/** Undefined for a binary `.ts` file, which is a video. */
export function textOfFile(path: string, label: string, bytes: Buffer = readBytes(path, label)): string | undefined {
  const text = decode(bytes);
  if (text === undefined && languageOf(path) !== "typescript")
    throw new InputError(`${label}: cannot be read: it is a binary file`);
  return text;
}
