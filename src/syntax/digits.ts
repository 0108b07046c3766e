/** A whole number with commas. `toLocaleString` would load ICU's data, which takes longer than linting a file. */
export function withCommas(number: number): string {
  return String(number).replace(/\B(?=(?:\d{3})+$)/g, ",");
}
