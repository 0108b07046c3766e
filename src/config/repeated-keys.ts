import { visit } from "jsonc-parser";

/** A notice for each key that an object of a JSON text has twice. YAML's parser rejects those itself. */
export function repeatedKeys(text: string, label: string): string[] {
  const notices: string[] = [];
  const open: Set<string>[] = [];
  if (!/^\s*(\{|\/[/*])/.test(text)) return notices;
  visit(text, {
    onObjectBegin: () => void open.push(new Set()),
    onObjectEnd: () => void open.pop(),
    onObjectProperty(key, _offset, _length, line) {
      if (open.at(-1)?.has(key))
        notices.push(`${label}:${line + 1}: "${key}" is given twice, and only the last counts`);
      open.at(-1)?.add(key);
    },
  });
  return notices;
}
