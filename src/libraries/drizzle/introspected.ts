const HEADING = "-- Current sql file was generated after introspecting the database";

/** `drizzle-kit pull` puts its migration in one comment, since the database has those tables already. */
export function openIntrospected(text: string): string {
  return text.startsWith(HEADING) ? text.replace(/^((?:--.*\r?\n)+\s*)\/\*([^]*)\*\//, "$1$2") : text;
}
