import { linkOf, propertiesOf } from "../../../typescript/values/shapes.ts";
import type { Evaluator } from "../../../typescript/values/evaluator.ts";
import { armsOf, awaitedIn, type Value } from "../../../typescript/values/value.ts";
import { declarationOf } from "../../builders/evidence.ts";

/** A Knex instance or a transaction, or what may be one. */
export interface Client {
  /** Its import, its type or its name says that it is Knex's; or its name is one that any library's client may have. */
  readonly evidence: "sure" | "likely" | "none";
  /** Code that is not seen made it for some argument, and it may add conditions of its own. */
  readonly isScoped?: boolean;
  /** It is set up to rewrite names, which is done to turn `orgId` into `org_id`. */
  readonly mapsNames?: boolean;
}

const MAX_DEPTH = 6;
const TYPE = /\bKnex(\.Transaction)?\b(?!\.)/;
const BUILDER_TYPE = /QueryBuilder|JoinClause/;
const OWN_NAME = /knex/i;
const GETTER = /^(get|create|make|use)\w*Knex|^knex/i;
const USUAL_NAME = /^_?(db|tx|trx|txn|pg|conn|connection|database|transaction)$|^(db|trx)[A-Z]|[a-z](Db|DB|Trx)$/;
const NONE: Client = { evidence: "none" };

function evidenceOf(isSure: boolean, isLikely: boolean): Client["evidence"] {
  if (isSure) return "sure";
  return isLikely ? "likely" : "none";
}

function mapsNames(config: Value | undefined, evaluator: Evaluator): boolean {
  return (
    !!config &&
    (propertiesOf(config, evaluator).known.has("wrapIdentifier") ||
      /SnakeCase|stringcase/i.test(config.module.program.sourceOf(evaluator.reduce(config).node)))
  );
}

/** What the making of a value shows. */
function madeAs(value: Value, evaluator: Evaluator, depth: number): Client {
  const inner = (each: Value): Client => clientOf(each, evaluator, depth + 1);
  const awaited = awaitedIn(value);
  if (awaited) return inner(awaited);
  const call = value.kind === "parameter" && value.index === 0 ? value.givenTo : value;
  if (call?.kind !== "call") return NONE;
  const { method, args } = linkOf(call);
  // With a callback, `transaction` gives what that returns.
  const givesResult = call === value && args.some((each) => evaluator.reduce(each).kind === "function");
  if (givesResult) return NONE;
  if (method === "transaction" && call.callee.kind === "member") return inner(call.callee.object);
  if (call !== value) return NONE;
  if (evaluator.originOf(call.callee)?.from === "knex")
    return { evidence: "sure", mapsNames: mapsNames(args[0], evaluator) };
  const { name } = declarationOf(call.callee, evaluator);
  return { evidence: evidenceOf(GETTER.test(name), USUAL_NAME.test(name)), isScoped: args.length > 0 };
}

export function clientOf(written: Value, evaluator: Evaluator, depth = 0): Client {
  if (depth > MAX_DEPTH) return NONE;
  const value = evaluator.reduce(written);
  const { name, type, assigned } = declarationOf(written, evaluator);
  if (BUILDER_TYPE.test(type) || value.kind === "function") return NONE;
  const arms = value.kind === "choice" ? armsOf(value).map((arm) => arm.value) : [assigned ?? []].flat();
  const all = [madeAs(value, evaluator, depth), ...arms.map((arm) => clientOf(arm, evaluator, depth + 1))];
  const has = (evidence: Client["evidence"]): boolean => all.some((each) => each.evidence === evidence);
  const isSure = TYPE.test(type) || OWN_NAME.test(name) || has("sure");
  return {
    evidence: evidenceOf(isSure, USUAL_NAME.test(name) || has("likely")),
    isScoped: all.some((each) => each.isScoped),
    mapsNames: all.some((each) => each.mapsNames),
  };
}
