const SCRIPT = /<!--[^]*?-->|(<script\b(?:"[^"]*"|'[^']*'|[^>"'])*>)([^]*?)<\/script\s*>/gi;
const FRONT_MATTER = /^(\s*---[ \t]*\r?\n)([^]*?)^---/m;
const DATA = /\btype=["']?[\w/+]*(?:json|importmap|template)/i;

export function isComponent(path: string): boolean {
  return /\.(vue|svelte|astro)$/i.test(path);
}

function blank(text: string): string {
  return text.replace(/[^\r\n]/g, " ");
}

/** A component with all but its scripts blanked. Offsets stay as they were. */
export function scriptsOf(path: string, text: string): string {
  const front = /\.astro$/i.test(path) ? FRONT_MATTER.exec(text) : null;
  const matches = [...(front?.index === 0 ? [front] : []), ...text.matchAll(SCRIPT)];
  let code = "";
  for (const { index, 1: opening, 2: script = "" } of matches) {
    if (opening === undefined || DATA.test(opening) || index < code.length) continue;
    code += blank(text.slice(code.length, index + opening.length)) + script;
  }
  return code + blank(text.slice(code.length));
}
