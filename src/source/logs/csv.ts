import { CsvError, parse } from "csv-parse/sync";

/** Undefined if the text is not one record. The parser's errors quote the text, so they go no further. */
export function csvFields(record: string): string[] | undefined {
  try {
    const records = parse(record, { record_delimiter: "\n" });
    return records.length === 1 ? records[0] : undefined;
  } catch (error) {
    if (error instanceof CsvError) return undefined;
    throw error;
  }
}

function hasOddQuotes(line: string): boolean {
  let isOdd = false;
  for (let at = line.indexOf('"'); at >= 0; at = line.indexOf('"', at + 1)) isOdd = !isOdd;
  return isOdd;
}

/** A record goes on while a quote is open, but not into another record: a lost quote must not lose the rest. */
export function csvContinuation(
  first: string,
  isRecord: (line: string) => boolean,
): (line: string) => string | undefined {
  let isOpen = hasOddQuotes(first);
  return (line) => {
    if (!isOpen || isRecord(line)) return undefined;
    isOpen = !hasOddQuotes(line);
    return line;
  };
}
