import type { Argument, Reading } from "../../builders/reading.ts";
import { replaceIn, type Sql } from "../../builders/sql.ts";

const PARAMETER = /\(\s*:\.\.\.(\w+)\s*\)|(?<![:\w]):(\w+)/g;

/** The values of a query's `:name` parameters. A later one replaces an earlier one of its name, all through the query. */
export class Parameters {
  private readonly values = new Map<string, Argument>();
  private readonly reading: Reading;

  constructor(reading: Reading) {
    this.reading = reading;
  }

  add(name: string | undefined, value: Argument | undefined): void {
    if (name !== undefined && value) this.values.set(name, value);
  }

  addAll(object: Argument | undefined): void {
    for (const field of this.reading.everyFieldOf(object)) this.add(field.key, field);
  }

  /** Puts in the values, so that one variable under two names is one value. Other parameters stay as they are. */
  fill(text: Sql): Sql {
    const { reading, values } = this;
    return replaceIn(text, PARAMETER, ([, list, single], { start, end }) => {
      const given = values.get(list ?? single ?? "");
      if (!given) return undefined;
      // The string that a function returns is SQL.
      const isSql = reading.evaluator.reduce(given.value).kind === "function";
      const bound = (): Sql => (list ? reading.boundList(given) : reading.bound(given));
      return (isSql ? reading.anything(given) : bound()).map((piece) => ({ ...piece, start, end }));
    });
  }
}
