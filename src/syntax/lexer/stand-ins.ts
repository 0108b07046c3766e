const FIRST = 0xf700;
const STAND_INS = /[\uF740-\uF77E]/g;

/** A private-use character, which reads as a letter, for a byte that is only half of a character. */
export function standInFor(char: string): string {
  return String.fromCharCode(FIRST + char.charCodeAt(0));
}

export function withoutStandIns(text: string): string {
  return text.replace(STAND_INS, (char) => String.fromCharCode(char.charCodeAt(0) - FIRST));
}
