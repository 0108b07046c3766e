const REFERENCING = /\breferencing(?:\s+(?:new|old)\s+table\s+(?:as\s+)?"?\w+"?){1,2}/gi;
const NAME = /\stable\s+(?:as\s+)?"?(\w+)/gi;

/** The names that a script's triggers give to their changed rows. A trigger's function reads them as tables. */
export function transitionTablesIn(text: string): Set<string> {
  const clauses = text.match(REFERENCING) ?? [];
  return new Set(clauses.flatMap((clause) => [...clause.matchAll(NAME)].map(([, name = ""]) => name.toLowerCase())));
}
