/** How far along its line a quote's partners are looked for. */
const LOOK_AHEAD = 1000;
const LETTER_OR_DIGIT = /^[\p{L}\p{N}]/u;

export function isAfterBackslash(text: string, offset: number): boolean {
  let slashes = 0;
  while (text.charAt(offset - slashes - 1) === "\\") slashes++;
  return slashes % 2 === 1;
}

/**
 * Whether a string of no known dialect is written as `'it\'s'`, and not as `'C:\'`. It is, if to end it at its first
 * quote would leave a word glued to it, or a quote on the line without a partner.
 */
export function showsBackslashEscapes(text: string, open: number): boolean {
  const quote = text.indexOf("'", open + 1);
  if (quote < 0 || !isAfterBackslash(text, quote)) return false;
  const [rest = ""] = text.slice(quote + 1, quote + 1 + LOOK_AHEAD).split(/[\r\n]|\s--\s/, 1);
  const laterQuotes = rest.split("'").length - 1;
  return LETTER_OR_DIGIT.test(rest) || (rest.length < LOOK_AHEAD && laterQuotes % 2 === 1);
}

/**
 * Whether MySQL's `--` after an operand subtracts a negative, as in `total--1`. The server wants a space in every
 * comment, but `--note` that stands apart from the operand is surely meant as one.
 */
export function isDoubleMinus(text: string, start: number, operandEnd: number): boolean {
  const following = text.charAt(start + 2);
  if (operandEnd === start) return /[\w(?@`\uFFFC]/.test(following);
  return /[\d(?]/.test(following) && !/[\r\n]/.test(text.slice(operandEnd, start));
}
