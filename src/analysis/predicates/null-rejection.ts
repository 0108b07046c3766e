import type { Call, Comparison, Expr, Opaque } from "../../syntax/ast.ts";
import { words } from "../../syntax/lexer/token.ts";
import { isGrouped } from "../../syntax/shape.ts";
import { columnIn, isNeverTrue, type Column } from "../scopes/reads.ts";
import type { ColumnReference, Item, Scopes } from "../scopes/scope.ts";

/** The functions that give null for a null first argument, in every engine that has them. */
const NULL_KEEPING = words(
  `lower upper trim ltrim rtrim btrim length char_length substr substring left right replace nullif abs round floor ceil
   date datetime year month day unaccent json_extract json_unquote jsonb_array_length cardinality`,
);
/** The functions that give their first argument that is not null. */
const FALLBACKS = words("coalesce ifnull nvl");

/** Supposes that some columns are null, and tells what follows for certain. */
class NullColumns {
  private readonly holds: (column: ColumnReference) => boolean;
  private readonly scopes: Scopes;

  constructor(holds: (column: ColumnReference) => boolean, scopes: Scopes) {
    this.holds = holds;
    this.scopes = scopes;
  }

  /** Whether the condition cannot have this outcome. Being unknown, it has neither. */
  rulesOut(outcome: boolean, expr: Expr): boolean {
    switch (expr.kind) {
      case "and":
      case "or": {
        const rulesOut = (operand: Expr): boolean => this.rulesOut(outcome, operand);
        const needsAll = (expr.kind === "and") === outcome;
        if (needsAll) return expr.operands.some(rulesOut);
        const possible = expr.operands.filter((operand) => !outcome || !isNeverTrue(operand));
        return possible.length > 0 && possible.every(rulesOut);
      }
      case "not":
        return this.rulesOut(!outcome, expr.operand);
      case "in":
        // Nothing is in an empty subquery or array, not even a null.
        return outcome ? this.isNull(expr.left) : this.isNull(expr);
      case "exists": {
        const { query } = expr;
        return (
          outcome && query.kind === "select" && !!query.where && !isGrouped(query) && this.rulesOut(true, query.where)
        );
      }
      case "opaque": {
        const isOfNull = (): boolean => expr.operands.some((operand) => this.isNull(operand));
        if (expr.operator === "is null") return !outcome && isOfNull();
        return expr.ofNull === "false" ? outcome && isOfNull() : this.isNull(expr);
      }
      default:
        return this.isNull(expr);
    }
  }

  private isNull(expr: Expr): boolean {
    switch (expr.kind) {
      case "column": {
        const column = columnIn(expr, this.scopes);
        return !!column && this.holds(column);
      }
      case "cast":
      case "not":
        return this.isNull(expr.operand);
      case "comparison":
        return this.comparesNull(expr);
      case "in":
        return expr.source === "list" && (this.isNull(expr.left) || expr.list.every((each) => this.isNull(each)));
      case "call":
        return this.returnsNull(expr);
      case "opaque":
        return this.keepsNull(expr);
      default:
        return false;
    }
  }

  private comparesNull({ left, right, isNullSafe }: Comparison): boolean {
    return !isNullSafe && (this.isNull(left) || this.isNull(right));
  }

  private returnsNull({ name, args }: Call): boolean {
    const [first] = args;
    if (!first) return false;
    if (FALLBACKS.has(name)) return args.every((arg) => this.isNull(arg));
    return NULL_KEEPING.has(name.replace("pg_catalog.", "")) && this.isNull(first);
  }

  private keepsNull({ operator, operands, ofNull }: Opaque): boolean {
    const [first] = operands;
    if (operator === "between") return !!first && this.isNull(first);
    return (operator === "like" || ofNull === "null") && operands.some((operand) => this.isNull(operand));
  }
}

/** Whether the condition is certainly not true where the column is null. */
export function rejectsNull(condition: Expr, { item, name }: Column, scopes: Scopes): boolean {
  const isColumn = (column: ColumnReference): boolean =>
    column.name === name && column.items.length === 1 && column.items[0] === item;
  return new NullColumns(isColumn, scopes).rulesOut(true, condition);
}

/** Whether the condition is certainly not true where an outer join has filled these items with nulls. */
export function rejectsNullRows(condition: Expr, side: readonly Item[], scopes: Scopes): boolean {
  const isOfSide = ({ items }: ColumnReference): boolean => items.every((item) => side.includes(item));
  return new NullColumns(isOfSide, scopes).rulesOut(true, condition);
}
