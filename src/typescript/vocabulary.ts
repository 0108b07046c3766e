/** What a function does with its arguments when it is called inside SQL. */
export type Helper =
  /** Its string is SQL text. */
  | "raw"
  /** It puts a separator between the members of a list. */
  | "join"
  /** The same, but with nothing between them unless it is given a separator. */
  | "concatenate"
  /** It makes the name of a table or column. */
  | "name"
  /** It makes a value, and never a column. */
  | "value"
  | "empty";

/** The names by which code runs SQL. Each stands for any dotted name that ends in it, as `query` for `pool.query`. */
export interface Vocabulary {
  readonly tags: readonly string[];
  readonly functions: readonly string[];
  readonly helpers: Readonly<Record<string, Helper>>;
  /** The helpers of the library that some modules belong to, over the others, where libraries mean different things by one name. */
  readonly helpersOf?: (modules: readonly string[]) => Readonly<Record<string, Helper>> | undefined;
}

/** A dotted name, and each shorter name that it ends in. */
function endingsOf(name: string): string[] {
  const endings = [name];
  for (let dot = name.indexOf("."); dot >= 0; dot = name.indexOf(".", dot + 1)) endings.push(name.slice(dot + 1));
  return endings;
}

export function isAmong(name: string, names: readonly string[]): boolean {
  return endingsOf(name).some((ending) => names.includes(ending));
}

/** The longest name that is listed decides. */
export function helperOf(name: string, vocabulary: Vocabulary, modules: readonly string[]): Helper | undefined {
  const helpers = vocabulary.helpersOf?.(modules) ?? vocabulary.helpers;
  const listed = endingsOf(name).find((ending) => Object.hasOwn(helpers, ending));
  return listed === undefined ? undefined : helpers[listed];
}
