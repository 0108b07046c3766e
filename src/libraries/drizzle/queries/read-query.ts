import type { Node } from "oxc-parser";
import { pathOf } from "../../../typescript/program.ts";
import { methodOf, type Call, type Value } from "../../../typescript/values/value.ts";
import type { Step } from "../../builders/chains.ts";
import type { BuilderReader, Ending, Scene } from "../../builders/reader.ts";
import type { Argument, Reading } from "../../builders/reading.ts";
import type { Sql } from "../../builders/sql.ts";
import { quoted } from "../../definitions/fragments.ts";
import { ENDS, FINDS, isStart } from "./methods.ts";
import { isOperator } from "./operators.ts";
import { isBuilder, isQuery } from "./recognise.ts";
import { readFind } from "./relational.ts";
import { columnOf, sourceOf } from "./sources.ts";
import { Statement } from "./statement.ts";

/** As in `exists(query)`, which adds nothing to it. */
function isOperand({ parent }: Node): boolean {
  return parent?.type === "CallExpression" && isOperator(pathOf(parent.callee));
}

function starts(call: Call, { evaluator }: Scene): boolean {
  return isStart(call, evaluator);
}

function read(query: Argument, ending: Ending, reading: Reading): Sql | undefined {
  const value = reading.settle(query);
  if (value.kind === "call" && FINDS.test(methodOf(value))) return readFind(value, reading);
  // In this world the expression is something else, such as the empty list in `ids.length ? query : []`.
  if (!isBuilder(value, reading)) return undefined;
  const mayGoOn = (steps: readonly Step[]): boolean => {
    const has = (name: string): boolean => steps.some(({ method }) => method === name);
    if (ending === "run" || has("as") || has("$count")) return false;
    return ending === "returned" ? has("$dynamic") : !isOperand(query.node);
  };
  return new Statement(reading).read(query, mayGoOn);
}

function nameOf(value: Value, scene: Scene): string | undefined {
  const column = columnOf(value, scene);
  const source = column?.source ?? sourceOf(value, scene);
  if (source?.kind !== "table") return undefined;
  if (column) return column.name && `${quoted(source.name)}.${quoted(column.name)}`;
  const hasSchema = source.schema !== undefined && source.name === source.spelling;
  return hasSchema ? `${quoted(source.schema)}.${quoted(source.name)}` : quoted(source.name);
}

export const reader: BuilderReader = { ends: ENDS, isQuery, starts, read, nameOf };
