import type { Evaluator } from "../../../typescript/values/evaluator.ts";
import { chainOf } from "../../../typescript/values/shapes.ts";
import { HOLDERS, type Call, type Value } from "../../../typescript/values/value.ts";
import { columnsIn, listedColumns, type Column, type Columns } from "./columns.ts";
import { tableCallOf, type TableCall } from "./table-call.ts";
import { settle } from "./terms.ts";

const UNREAD: Columns = { known: [], isComplete: false };

export interface Table extends TableCall {
  /** Its variable's name, and the file that has it. */
  readonly variable: string;
  readonly path: string;
}

export interface ColumnUse {
  readonly table: Table;
  readonly column: Column;
}

/** The tables that have been met so far, each once, however it was reached. */
export class Tables {
  readonly evaluator: Evaluator;
  private readonly casing: string | undefined;
  private readonly met = new Map<Call, Table>();
  private readonly columns = new Map<Table, Columns>();

  constructor(evaluator: Evaluator, casing: unknown) {
    this.evaluator = evaluator;
    this.casing = typeof casing === "string" ? casing : undefined;
  }

  /** It also yields those that are met meanwhile. */
  all(): Iterable<Table> {
    return this.met.values();
  }

  /** The table that a value stands for. `key` is its name where no variable of its own holds it. */
  of(value: Value | undefined, key?: string): Table | undefined {
    const found = tableCallOf(value, this.evaluator);
    if (!value || !found) return undefined;
    const own = this.evaluator.reduce(value);
    const holder = [own, value].find((each) => HOLDERS.get(each)?.isModuleLevel) ?? value;
    const variable = HOLDERS.get(holder)?.name ?? key ?? found.named?.spelling ?? "";
    const table = this.met.get(found.call) ?? {
      ...found,
      casing: found.casing ?? this.casing,
      variable,
      path: holder.module.path,
    };
    this.met.set(found.call, table);
    return table;
  }

  columnsOf(table: Table): Columns {
    if (!this.columns.has(table)) {
      // A view that selects from itself finds this.
      this.columns.set(table, UNREAD);
      const list = table.args[1];
      this.columns.set(table, list ? listedColumns(list, table, this.evaluator) : this.selectedBy(table));
    }
    return this.columns.get(table) ?? UNREAD;
  }

  columnAt(table: Table | undefined, key: unknown): ColumnUse | undefined {
    const column = table && this.columnsOf(table).known.find((each) => each.key === key);
    return column && { table, column };
  }

  /** The column that a value such as `users.id` stands for. */
  columnOf(written: Value): ColumnUse | undefined {
    const value = settle(written, this.evaluator);
    return value.kind === "member" ? this.columnAt(this.of(value.object), value.key) : undefined;
  }

  /** The columns of a view that takes them from its query. */
  private selectedBy(view: Table): Columns {
    const { evaluator } = this;
    const given = view.later.find(({ name }) => name === "as")?.args[0];
    const query = evaluator.invocationOf(given)?.result ?? given;
    const links = query ? chainOf(query, evaluator).links : [];
    const select = links.find(({ method }) => method.startsWith("select"));
    if (!select) return UNREAD;
    const selection = select.args[select.method === "selectDistinctOn" ? 1 : 0];
    if (selection) return columnsIn(selection, evaluator, (key, value) => this.selected(key, value));

    const source = this.of(links.find(({ method }) => method === "from")?.args[0]);
    if (!source || links.some(({ method }) => method.includes("Join"))) return UNREAD;
    const { known, isComplete } = this.columnsOf(source);
    return { known: known.map(({ key, name, type }) => ({ key, name, type })), isComplete };
  }

  private selected(key: string, value: Value): Column | undefined {
    const last = chainOf(value, this.evaluator).links.findLast(({ method }) => method === "as");
    const column = this.columnOf(value)?.column;
    const name = column?.name ?? this.evaluator.textOf(last?.args[0]);
    return name === undefined ? undefined : { key, name, type: column?.type };
  }
}
