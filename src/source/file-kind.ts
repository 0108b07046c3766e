export type FileKind = "migration" | "seed" | "test" | "dump" | "other";

export const TEST_FOLDER = /^(__)?(tests?|specs?|e2e|playwright|cypress|fixtures?|mocks|test-?data)(__)?$/i;
export const MIGRATIONS_FOLDER = /^(\w+[._-])?migrations?([._-]\w+)?$/i;

/** The first that matches wins. */
const KINDS: readonly { kind: FileKind; folder: RegExp; file?: RegExp }[] = [
  { kind: "test", folder: TEST_FOLDER, file: /[._-](test|spec)\.\w+$/i },
  { kind: "seed", folder: /^seed(s|ers?)?$/i, file: /^seed(s|er)?[._-]|\.seed(er)?\.\w+$/i },
  { kind: "migration", folder: MIGRATIONS_FOLDER },
];

/** A database as it once was. Only SQL counts, since code in such a folder is what makes the dumps. */
const DUMP = /(^|\/)dumps?\/.*\.sql$|(^|[/._-])dump[._-]\d[^/]*\.sql$/i;

/** What a path says of its file. It is relative to the project's top, with forward slashes. */
export function kindOfPath(path: string): FileKind {
  const folders = path.split("/");
  const name = folders.pop() ?? "";
  const match = KINDS.find(({ folder, file }) => file?.test(name) || folders.some((each) => folder.test(each)));
  return match?.kind ?? (DUMP.test(path) ? "dump" : "other");
}
