import { anyPattern } from "../../../source/patterns.ts";
import { pathOf } from "../../../typescript/program.ts";
import { linkOf } from "../../../typescript/values/shapes.ts";
import { methodOf, type Call, type Value } from "../../../typescript/values/value.ts";
import { stepOf } from "../../builders/chains.ts";
import { declarationOf } from "../../builders/evidence.ts";
import type { BuilderReader, Ending, Scene } from "../../builders/reader.ts";
import type { Argument, Reading } from "../../builders/reading.ts";
import type { Sql } from "../../builders/sql.ts";
import { Builder } from "./builder.ts";
import { METHODS, OWN_METHODS, RUNS } from "./methods.ts";
import { readCall } from "./read-call.ts";
import { entityOfObject, isManager, makingOf, modelOf, receiverNodeOf, repositoryOf } from "./receivers.ts";
import { Rows } from "./rows.ts";
import { isBuilderMethod, STARTS } from "./steps.ts";
import { UNKNOWN_ENTITY } from "./tables.ts";

const OWN_MANAGER = /(queryRunner|dataSource)\.manager$/i;

/** Whose method a call is, where it is one of a repository's. */
function ownerOf(call: Call, scene: Scene): { kind: "repository" | "manager"; receiver: Value } | undefined {
  const { method, args } = linkOf(call);
  if (!METHODS.test(method) || call.callee.kind !== "member") return undefined;
  const receiver = call.callee.object;
  const { evaluator } = scene;
  // The project's own method of that name is read where it is written.
  if (evaluator.reduce(call.callee).kind === "function") return undefined;
  const repository = repositoryOf(receiver, scene);
  if (repository) return repository.overrides?.includes(method) ? undefined : { kind: "repository", receiver };
  const isOfManager = isManager(receiver, scene);
  const isOwn = OWN_METHODS.test(method);
  const isText = evaluator.textOf(args[0]) !== undefined;
  if (modelOf(args[0], scene)) return isOfManager || (isOwn && !isText) ? { kind: "manager", receiver } : undefined;
  const { name, type } = declarationOf(receiver, evaluator);
  const isSure = /EntityManager/i.test(`${name} ${type}`) || OWN_MANAGER.test(pathOf(receiverNodeOf(call)));
  const isTyped = isSure || (isOfManager && !!entityOfObject(args[0], scene));
  return isTyped || (isOfManager && isOwn) ? { kind: "manager", receiver } : undefined;
}

const RUNS_OF_NO_OTHER = /^get(Raw|Many|OneOr)/;
const BUILDER_TYPE = /(Select|Update|Delete|Insert)QueryBuilder</;

function isBuilder(call: Call, scene: Scene): boolean {
  const method = methodOf(call);
  if (!isBuilderMethod(method)) return false;
  const { root, calls } = makingOf(call, scene);
  const methods = calls.map(methodOf);
  const made = methods.indexOf("createQueryBuilder");
  // A bare builder is only the start of some other code's query.
  if (made >= 0) return made > 0 && !methods.slice(1, made).some((each) => RUNS.test(each));
  if (!RUNS.test(method)) return false;
  return RUNS_OF_NO_OTHER.test(method) || BUILDER_TYPE.test(declarationOf(root, scene.evaluator).type);
}

function readRepositoryCall(call: Call, whole: Argument, reading: Reading): Sql | undefined {
  const owner = ownerOf(call, reading);
  if (!owner) return undefined;
  const { method, args } = stepOf(call, reading);
  const { kind, receiver } = owner;
  const isChosen = reading.evaluator.reduce(receiver).kind === "choice";
  const repository = repositoryOf(isChosen ? reading.world.settle(receiver) : receiver, reading);
  // `manager.save(task)` is not told the entity.
  const implied = kind === "manager" ? entityOfObject(args[0]?.value, reading) : undefined;
  const isNamed = kind === "manager" && !implied;
  const entity = isNamed ? args[0]?.value : (implied ?? repository?.entity);
  const model = (entity && modelOf(reading.world.settle(entity), reading)) ?? repository?.model;
  if (!model) return reading.cannotRead(UNKNOWN_ENTITY);
  const place = (isNamed ? args[0]?.node : undefined) ?? receiverNodeOf(call);
  const rows = new Rows(model, model.spelling, reading);
  return readCall({ method, args: isNamed ? args.slice(1) : args, rows, place, whole }, reading);
}

function readBuilder(given: Argument, ending: Ending, reading: Reading): Sql | undefined {
  const builder = new Builder(reading);
  const chain = builder.historyOf(given.value);
  const last = chain.steps.at(-1)?.method ?? "";
  // Awaiting a builder does not run it.
  const isFinal = ending === "run" && RUNS.test(last);
  if (!STARTS.test(chain.steps[0]?.method ?? ""))
    return isFinal ? reading.cannotRead("its builder is made elsewhere") : undefined;
  builder.follow(chain, given);
  if (builder.query.from.length === 0 && builder.query.outputs.length === 0)
    return isFinal ? reading.cannotRead(UNKNOWN_ENTITY) : undefined;
  if (!isFinal) builder.open(given);
  builder.isBracketed = false;
  return builder.sql;
}

export const reader: BuilderReader = {
  ends: anyPattern([METHODS, RUNS]),
  isQuery: (call, scene) => !!ownerOf(call, scene) || (!METHODS.test(methodOf(call)) && isBuilder(call, scene)),
  starts: (call, scene) => STARTS.test(methodOf(call)) || !!ownerOf(call, scene),
  read(given, ending, reading) {
    const { value } = given;
    const isWhole = value.kind === "call" && METHODS.test(methodOf(value));
    return isWhole ? readRepositoryCall(value, given, reading) : readBuilder(given, ending, reading);
  },
};
