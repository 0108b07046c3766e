const STARTING = "selectFrom|selectNoFrom|insertInto|replaceInto|updateTable|deleteFrom|mergeInto";

/** The methods that give a statement its verb. */
export const STARTS = new RegExp(`^(?:${STARTING})$`);
export const ENDS = /^(?:execute(?:TakeFirst(?:OrThrow)?)?|stream|compile|explain)$/;
/** A file may also run a query that another one starts, or add to one. */
export const SIGN = new RegExp(String.raw`\b(?:${STARTING})[(<]|\.executeTakeFirst|\.execute\(\)|QueryBuilder<`);
