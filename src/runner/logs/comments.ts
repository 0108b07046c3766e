/** What a statement's comments say that is no user's data. */
export interface Remarks {
  /** The route or file that sqlcommenter names. */
  readonly origin: string | undefined;
  /** Comments that silence rules, written anew. */
  readonly directives: string;
}

const TAG = /\b(route|file|controller|action)='([^']*)'/g;
const DIRECTIVE =
  /^(?:--|#|\/\*)[\s*]*sqllint-(?:(shard|cross-tenant)|disable(?:-next-line|-line)?)(?![\w-])([\w\s,/-]*?)(?:\s--|\*\/|$)/;
const MAX_ORIGIN = 200;

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

function originIn(comments: readonly string[]): string | undefined {
  const tags = new Map([...comments.join().matchAll(TAG)].map(([, name, value = ""]) => [name, decoded(value)]));
  // What follows the path of a route is the request's own data.
  const route = tags.get("route")?.replace(/[?#].*/s, "");
  const handler = [tags.get("controller"), tags.get("action")].filter(Boolean).join("#");
  const places = [route, tags.get("file")].filter(Boolean).join(" in ");
  return (places || handler).slice(0, MAX_ORIGIN) || undefined;
}

function directiveOf(comment: string): string {
  if (comment.startsWith("/*vt+") && comment.includes("ALLOW_SCATTER")) return " /*vt+ ALLOW_SCATTER */";
  const [whole, mark, rules = ""] = DIRECTIVE.exec(comment) ?? [];
  return whole === undefined ? "" : ` /* sqllint-${mark ?? `disable-line ${rules.replace(/\s+/g, " ")}`} */`;
}

export function remarksIn(comments: readonly string[]): Remarks {
  return { origin: originIn(comments), directives: comments.map(directiveOf).join("") };
}
