/** Both start at 1. Columns count UTF-16 code units. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

/** The index of the last of `count` ascending values that is at most `target`. */
export function lastAtMost(count: number, valueAt: (index: number) => number, target: number): number {
  let low = 0;
  for (let high = count - 1; low < high;) {
    const middle = (low + high + 1) >> 1;
    if (valueAt(middle) <= target) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** Offsets to lines and back. A line ends with LF, CRLF or CR. */
export class LineMap {
  private readonly text: string;
  private found: number[] | undefined;

  constructor(text: string) {
    this.text = text;
  }

  private get starts(): readonly number[] {
    if (this.found) return this.found;
    this.found = [0];
    for (const lineEnd = /\r\n?|\n/g; lineEnd.test(this.text);) this.found.push(lineEnd.lastIndex);
    return this.found;
  }

  position(offset: number): Position {
    const { starts } = this;
    const index = lastAtMost(starts.length, (at) => starts[at] ?? 0, offset);
    return { line: index + 1, column: offset - (starts[index] ?? 0) + 1 };
  }

  lineText(line: number): string {
    return this.text.slice(this.starts[line - 1] ?? this.text.length, this.starts[line]).replace(/\r?\n$|\r$/, "");
  }
}
