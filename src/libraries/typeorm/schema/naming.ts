import type { ModelFiles } from "../../code-schema.ts";
import { capitalised, snakeCase } from "../../letter-case.ts";

const STRATEGY = /\bnamingStrategy\s*:\s*new\s+([\w.]+)/;

/** How names in the database are made from those in code, where the code gives none. */
export interface Naming {
  /** `prefixes` are those of the embedded objects around the property. */
  column(property: string, given: string | undefined, prefixes: readonly string[]): string;
  /** A column that refers to another, from a relation's or table's name and the other's. */
  reference(owner: string, referenced: string): string;
  /** The project has a strategy of its own, which may spell any name otherwise. */
  readonly isGuess?: boolean;
}

function camelCase(parts: readonly string[]): string {
  const [first = "", ...rest] = parts.join("_").split(/[\s_-](?=\w)/);
  return first.charAt(0).toLowerCase() + first.slice(1) + rest.map(capitalised).join("");
}

const DEFAULT: Naming = {
  column: (property, given = property, prefixes) =>
    prefixes.length > 0 ? camelCase(prefixes) + capitalised(given.toLowerCase()) : given,
  reference: (owner, referenced) => camelCase([owner, referenced]),
};

const SNAKE: Naming = {
  column: (property, given = snakeCase(property), prefixes) => [...prefixes.map(snakeCase), given].join("_"),
  reference: (owner, referenced) => snakeCase(`${owner}_${referenced}`),
};

/** A strategy is code that is not run, so it is told by the name of its class. */
export function namingOf({ modules, options }: ModelFiles): Naming {
  if (options.casing === "snake_case") return SNAKE;
  const [strategy] = modules.flatMap(({ program }) => STRATEGY.exec(program.text)?.[1] ?? []);
  if (strategy === undefined || strategy.endsWith("DefaultNamingStrategy")) return DEFAULT;
  return /snake/i.test(strategy) ? SNAKE : { ...DEFAULT, isGuess: true };
}
