import { parse, printParseErrorCode, type ParseError } from "jsonc-parser";
import { parse as parseWithYaml } from "yaml";
import { readText } from "./decode.ts";
import { InputError } from "./input-error.ts";
import { LineMap } from "./line-map.ts";

export const CONFLICT_MARKER = /^(?:<{7}|={7}|>{7}|\|{7})(?:\s|$)/;

function parseJson(text: string, label: string): unknown {
  const errors: ParseError[] = [];
  const value: unknown = parse(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  const [error] = errors;
  if (!error) return value;
  const { line, column } = new LineMap(text).position(error.offset);
  if (CONFLICT_MARKER.test(text.slice(error.offset, error.offset + 8)))
    throw new InputError(`${label}:${line}:${column}: it has a merge conflict`);
  const cause = printParseErrorCode(error.error)
    .replace(/\B[A-Z]/g, " $&")
    .toLowerCase();
  throw new InputError(`${label}:${line}:${column}: not valid JSON: ${cause}`);
}

/** A JSON file, which may have comments and trailing commas. */
export function readJson(path: string, label: string): unknown {
  return parseJson(readText(path, label), label);
}

export function readJsonOrYaml(path: string, label: string): unknown {
  const text = readText(path, label);
  if (/^\s*($|[{[]|\/[/*])/.test(text) && !/\.ya?ml$/.test(path)) return parseJson(text, label);
  try {
    return parseWithYaml(text.replace(/\r\n?/g, "\n"), { logLevel: "error" });
  } catch (error) {
    throw new InputError(`${label}: not valid YAML: ${(error as Error).message.split("\n")[0]?.replace(/:$/, "")}`);
  }
}
