import type { TokenKind } from "./token.ts";

interface Placeholder {
  readonly kind: Extract<TokenKind, "param" | "hole"> | "comment";
  readonly name: string;
  readonly end: number;
}

const NAME = String.raw`[\p{L}_][\p{L}\p{N}_]*`;
// pg-promise's filters. Those of the first group put SQL text or a name in the statement.
const FILTER = String.raw`(?:(:(?:raw|name|alias)\b|[~^](?![\w'$]))|:(?:csv|list|json|value)\b|#(?![>-]))?`;

const sticky = (source: string): RegExp => new RegExp(source, "uy");
const NUMBERED = sticky(String.raw`(\$\d+)${FILTER}`);
const ENCLOSED = sticky(String.raw`\$[(<[/]\s*([\p{L}\p{N}_.]+)\s*${FILTER}\s*[)>\]/]`);
const FORMS: Readonly<Record<string, readonly RegExp[]>> = {
  $: [NUMBERED, ENCLOSED, sticky(String.raw`\$(${NAME})`)],
  "?": [sticky(String.raw`(\?)(\?+)`), sticky(String.raw`(\?\d*)`)],
  ":": [
    sticky(String.raw`::(${NAME})`),
    sticky(String.raw`:(${NAME})(:)(?![:=\p{L}])`),
    sticky(String.raw`:(?:\.\.\.)?(${NAME}|\d+)(?:!(?!=))?`),
    sticky(String.raw`:'(${NAME})'`),
    sticky(String.raw`:(")(${NAME})"`),
  ],
  "@": [sticky(String.raw`(@@?[\p{L}\p{N}_$][\p{L}\p{N}_$]*(?:\.${NAME}\b(?!\())?)`)],
  "%": [sticky(String.raw`%\((${NAME})\)[sd]`), sticky(String.raw`(%)(?:[sdL]|(I))\b`)],
  "#": [sticky(String.raw`#\{\s*([^{}\n]+?)\s*\}`)],
  "{": [sticky(String.raw`\{\{\s*(${NAME})(?:::[\w[\]]+)?\s*\}\}`), sticky(String.raw`\{(\w*)(\})`)],
};

const JINJA_TAG = /\{%[-+]?\s*(\w+)[^]{0,20000}?%\}/g;
const MAX_JINJA_DEPTH = 50;
const JINJA_BLOCKS = new Set(["if", "for", "macro", "call", "filter"]);

/** A Jinja `if` or `for` is one hole with all that it holds, since its arms need not make a statement together. */
function jinjaTag(text: string, start: number): Placeholder | undefined {
  JINJA_TAG.lastIndex = start;
  const first = JINJA_TAG.exec(text);
  if (first?.index !== start) return undefined;
  const opener = first[1] ?? "";
  const isBlock = JINJA_BLOCKS.has(opener) || (opener === "set" && !first[0].includes("="));
  const firstEnd = JINJA_TAG.lastIndex;
  if (!isBlock) return { kind: opener === "include" ? "hole" : "comment", name: first[0], end: firstEnd };
  for (let depth = 1, tag; depth < MAX_JINJA_DEPTH && (tag = JINJA_TAG.exec(text));) {
    if (tag[1] === opener) depth++;
    if (tag[1] === `end${opener}` && --depth === 0) {
      return {
        kind: opener === "set" ? "comment" : "hole",
        name: text.slice(start, JINJA_TAG.lastIndex),
        end: JINJA_TAG.lastIndex,
      };
    }
  }
  return { kind: "hole", name: first[0], end: firstEnd };
}

// dbt's settings may hold a template inside a template.
const TEMPLATE = /\{\{(?:\{\{[^{}]*\}\}|(?!\{\{)[^]){0,20000}?\}\}|\$\{[^{}\n]{0,1000}\}|\{#[^]{0,20000}?#\}/y;

/** A Jinja or `${}` template at `start`. */
export function readTemplate(text: string, start: number): Placeholder | undefined {
  if (text.startsWith("{%", start)) return jinjaTag(text, start);
  TEMPLATE.lastIndex = start;
  const found = TEMPLATE.exec(text)?.[0];
  if (found === undefined) return undefined;
  return { kind: found.startsWith("{#") ? "comment" : "hole", name: found, end: TEMPLATE.lastIndex };
}

const POSITIONAL = sticky(String.raw`(%\d+)\$([sIL])\b`);
const BRACED_VALUE = sticky(
  String.raw`\$\{\s*([\p{L}\p{N}_.]+)\s*(:(?:csv|list|json|value)|#)?\s*\}(?![\p{L}\p{N}_$.])`,
);

/**
 * pg-format's `%1$L`, and pg-promise's `${name}`. In a script the latter may be any tool's template, so there it is a
 * value only with one of pg-promise's filters. In a program's string, the program's own holes are already marked.
 */
export function readFormatPlaceholder(text: string, start: number, isEmbedded: boolean): Placeholder | undefined {
  POSITIONAL.lastIndex = BRACED_VALUE.lastIndex = start;
  const [, position, type] = POSITIONAL.exec(text) ?? [];
  if (position) return { kind: type === "L" ? "param" : "hole", name: position, end: POSITIONAL.lastIndex };
  const [, name, filter] = BRACED_VALUE.exec(text) ?? [];
  return name && (isEmbedded || filter) ? { kind: "param", name, end: BRACED_VALUE.lastIndex } : undefined;
}

/** A driver's placeholder or a template at `start`. One with no name of its own is named `?`. */
export function readPlaceholder(text: string, start: number): Placeholder | undefined {
  for (const form of FORMS[text.charAt(start)] ?? []) {
    form.lastIndex = start;
    const match = form.exec(text);
    if (!match) continue;
    const name = match[1] === "%" ? "?" : (match[1] ?? "");
    return match[2] === undefined
      ? { kind: "param", name, end: form.lastIndex }
      : { kind: "hole", name: `${match[0]}@${start}`, end: form.lastIndex };
  }
  return readTemplate(text, start);
}
