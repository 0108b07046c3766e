import { Facts, type Standing, type Surroundings } from "../analysis/facts.ts";
import { memo } from "../source/memo.ts";
import type { Snippet, Variant } from "../source/snippet.ts";
import type { Expr } from "../syntax/ast.ts";
import type { QueryStatement } from "../syntax/statement.ts";
import type { Operand, Provenance } from "../typescript/provenance/provenance.ts";

type Place = Omit<Operand, "expr">;

/** What one variant's statements have shown. */
interface Entry {
  isScoped: boolean;
  readonly filters: Operand[];
}

/** Remembers, from one statement of a file to the next, which values scoped queries have checked. */
export class Ledger {
  private readonly provenance: Provenance;
  /** The statement that is being read, and its variants so far. */
  private snippet: Snippet | undefined;
  private readonly entries = new Map<Variant, Entry>();

  constructor(provenance: Provenance) {
    this.provenance = provenance;
  }

  /** A statement's facts, given what those before it have checked. What it checks itself is remembered. */
  enter(statement: QueryStatement, surroundings: Surroundings, place: Place): Facts {
    if (place.snippet !== this.snippet) this.moveOnTo(place.snippet);
    const isRead = !/^(insert|update|delete)$/.test(statement.query.kind);
    const standings = new Map<Expr, Standing | undefined>();
    const standingOf = (expr: Expr): Standing | undefined =>
      memo(standings, expr, () => this.standingOf(expr, place, isRead));
    const facts = new Facts(statement, { ...surroundings, standingOf });
    this.note(facts, place);
    return facts;
  }

  private standingOf(expr: Expr, { variant, snippet }: Place, isRead: boolean): Standing | undefined {
    const operand = { expr, variant, snippet };
    if (this.provenance.isVouchedFor(operand)) return "checked";
    return this.provenance.isChosen(operand, isRead) ? "chosen" : undefined;
  }

  private note({ tenancy }: Facts, { variant, snippet }: Place): void {
    const { isScoped, vouchedValues } = tenancy;
    const entry = memo(this.entries, variant, (): Entry => ({ isScoped: true, filters: [] }));
    entry.isScoped &&= isScoped;
    entry.filters.push(...vouchedValues.map((expr) => ({ expr, variant, snippet })));
  }

  /** A statement vouches only for what each of its variants does. */
  private moveOnTo(next: Snippet): void {
    const { snippet } = this;
    const entries = [...this.entries.values()];
    this.snippet = next;
    this.entries.clear();
    if (snippet?.variants.length !== entries.length) return;
    const coversRows = entries.every(({ isScoped }) => isScoped);
    const filters = entries.map((entry) => entry.filters);
    if (coversRows || filters.every(({ length }) => length > 0))
      this.provenance.accept({ snippet, coversRows, filters });
  }
}
