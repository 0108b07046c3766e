import type { Node } from "oxc-parser";
import type { Model } from "../../../catalog/model.ts";
import { pathOf, unwrap } from "../../../typescript/program.ts";
import { instanceOf, membersOf, nameOf } from "../../../typescript/values/classes.ts";
import { linkOf, propertiesOf } from "../../../typescript/values/shapes.ts";
import {
  armsOf,
  awaitedIn,
  member,
  methodOf,
  type Call,
  type ClassValue,
  type Value,
} from "../../../typescript/values/value.ts";
import { callsBehind } from "../../builders/chains.ts";
import { declarationOf } from "../../builders/evidence.ts";
import type { Scene } from "../../builders/reader.ts";

const MAX_DEPTH = 6;
const REPOSITORY_TYPE = /InjectRepository\(\s*(\w+)|^(?:@.*\s)?(?:\w+\.)?(?:Tree)?Repository<\s*(\w+)/s;
const CUSTOM_TYPE = /(?:^|\s)(\w+Repo(?:sitory)?)$/;
const CLASS_TYPE = /(?:^|\s)([A-Z]\w*)$/;
const MANAGER = /manager|^(em|m|t|tx|trx|txn|db)$|^transaction/i;

/** A repository or an active record. It has no model where its entity is not known. */
interface Repository {
  readonly model: Model | undefined;
  /** Where the entity is chosen by a condition, only a world can tell the model. */
  readonly entity?: Value | undefined;
  /** The methods that the project writes itself, which may do anything. */
  readonly overrides?: readonly string[];
}

export function modelNamed(name: string | undefined, { models }: Scene): Model | undefined {
  const own = (model: Model): boolean => model.library === "TypeORM";
  return (
    models.find((each) => each.name === name && own(each)) ?? models.find((each) => each.spelling === name && own(each))
  );
}

/** The model of a class, an EntitySchema, or the name of an entity or its table. */
export function modelOf(written: Value | undefined, scene: Scene): Model | undefined {
  const { evaluator } = scene;
  const value = written && evaluator.reduce(written);
  if (value?.kind === "class") return modelNamed(value.node.id?.name, scene);
  if (value?.kind === "import") return modelNamed(value.name, scene);
  if (value?.kind === "call" && value.isNew)
    return modelNamed(evaluator.textOf(propertiesOf(value.args[0]?.value, evaluator).known.get("name")), scene);
  return modelNamed(evaluator.textOf(value), scene);
}

/** The name of TypeORM's own class or function that a value is. */
export function exportedName(value: Value | undefined, { evaluator }: Scene): string | undefined {
  const origin = value && evaluator.originOf(value);
  return origin && /^typeorm($|\/)/.test(origin.from) ? origin.path.at(-1) : undefined;
}

function baseOf(of: ClassValue, scene: Scene): string | undefined {
  return exportedName(scene.evaluator.parentOf(scene.evaluator.lineageOf(of).at(-1) ?? of), scene);
}

/** `class Tasks extends Repository<Task>`. */
function ofSubclass(of: ClassValue, scene: Scene): Repository | undefined {
  if (!baseOf(of, scene)?.endsWith("Repository")) return undefined;
  const [model] = scene.evaluator.lineageOf(of).flatMap(({ node, module }) => {
    const type = node.superTypeArguments?.params[0];
    return (type && modelNamed(module.program.sourceOf(type), scene)) ?? [];
  });
  return { model, overrides: namesIn(of, scene) };
}

function namesIn(of: ClassValue, { evaluator }: Scene): string[] {
  return evaluator.lineageOf(of).flatMap(membersOf).map(nameOf);
}

function extended(
  repository: Repository | undefined,
  methods: Value | undefined,
  scene: Scene,
): Repository | undefined {
  const added = propertiesOf(methods, scene.evaluator).known.keys();
  return repository && { ...repository, overrides: [...(repository.overrides ?? []), ...added] };
}

/** The entity of an object that is seen to be made, by `new Task()` or by `create`. */
export function entityOfObject(written: Value | undefined, scene: Scene): Value | undefined {
  const value = written && scene.evaluator.reduce(written);
  const isCreated = value?.kind === "call" && value.callee.kind === "member" && value.callee.key === "create";
  const made = value?.kind === "instance" ? value.of : undefined;
  const entity = isCreated ? (repositoryOf(value.callee.object, scene)?.entity ?? value.args[0]?.value) : made;
  return modelOf(entity, scene) && entity;
}

function ofCall(call: Call, scene: Scene, depth: number): Repository | undefined {
  const { method, args } = linkOf(call);
  const name = method || exportedName(call.callee, scene);
  const [first] = args;
  if (name === "getRepository" || name === "getTreeRepository") {
    const isActiveRecord = !first && call.callee.kind === "member";
    return isActiveRecord
      ? repositoryOf(call.callee.object, scene, depth)
      : { model: modelOf(first, scene), entity: first };
  }
  if (name === "extend" && call.callee.kind === "member")
    return extended(repositoryOf(call.callee.object, scene, depth), first, scene);
  if (name === "withRepository") return first && repositoryOf(first, scene, depth);
  const custom = name === "getCustomRepository" && first ? scene.evaluator.reduce(first) : undefined;
  return custom?.kind === "class" ? ofSubclass(custom, scene) : undefined;
}

/** The class that a type's name stands for in a file. */
function classNamed(name: string | undefined, { module }: Value, { evaluator }: Scene): ClassValue | undefined {
  const found = name ? module.variable(name) : undefined;
  const value = found && evaluator.reduce(found);
  return value?.kind === "class" ? value : undefined;
}

function ofDeclaration(written: Value, scene: Scene, depth: number): Repository | undefined {
  const { type, assigned } = declarationOf(written, scene.evaluator);
  const [isTyped, injected, argument] = REPOSITORY_TYPE.exec(type) ?? [];
  const model = modelNamed(injected ?? argument, scene);
  if (model) return { model };
  const custom = classNamed(CUSTOM_TYPE.exec(type)?.[1], written, scene);
  if (custom) return ofSubclass(custom, scene);
  return (assigned && repositoryOf(assigned, scene, depth)) ?? (isTyped ? { model } : undefined);
}

/** `this.projects.taskRepository`, where only its type says what `projects` is. */
function ofService(value: Value, scene: Scene, depth: number): Repository | undefined {
  if (value.kind !== "member" || typeof value.key !== "string" || !/repo/i.test(value.key)) return undefined;
  const { type } = declarationOf(value.object, scene.evaluator);
  const service = classNamed(CLASS_TYPE.exec(type)?.[1], value.object, scene);
  return service && repositoryOf(member(instanceOf(service), value.key, service), scene, depth);
}

export function repositoryOf(written: Value, scene: Scene, depth = 0): Repository | undefined {
  if (depth > MAX_DEPTH) return undefined;
  const value = scene.evaluator.reduce(written);
  if (value.kind === "instance") return ofSubclass(value.of, scene);
  if (value.kind === "class")
    return baseOf(value, scene) === "BaseEntity"
      ? { model: modelOf(value, scene), overrides: namesIn(value, scene) }
      : undefined;
  if (value.kind === "choice") {
    const [found] = armsOf(value).flatMap((arm) => repositoryOf(arm.value, scene, depth + 1) ?? []);
    return found;
  }
  // In `repository.extend({ … })`, `this` is what the call gives.
  const extension = value.kind === "parameter" && value.index < 0 ? value.node.parent?.parent?.parent : undefined;
  if (extension?.type === "CallExpression" && /\.extend$/.test(value.module.program.sourceOf(extension.callee)))
    return repositoryOf(scene.evaluator.siteOf(extension, value.module).value, scene, depth + 1);
  const made = value.kind === "call" ? ofCall(value, scene, depth + 1) : ofService(value, scene, depth + 1);
  return made ?? ofDeclaration(written, scene, depth + 1);
}

export function isManager(written: Value, { evaluator }: Scene): boolean {
  const value = evaluator.reduce(written);
  if (value.kind === "parameter" && value.givenTo && methodOf(value.givenTo) === "transaction") return true;
  const { name, type } = declarationOf(written, evaluator);
  const isMade = value.kind === "call" && /Manager$/.test(methodOf(value) || pathOf(value.callee.node));
  return isMade || MANAGER.test(name) || /EntityManager/.test(type);
}

/** The expression that a method is called on. */
export function receiverNodeOf({ node }: Call): Node {
  const callee = "callee" in node ? unwrap(node.callee) : node;
  return callee.type === "MemberExpression" ? callee.object : node;
}

/** The calls that made a builder, the last one first. To await a builder gives the builder. */
export function makingOf(builder: Value, scene: Scene, depth = 0): { root: Value; calls: Call[] } {
  const { root, calls } = callsBehind(builder, scene.evaluator);
  const awaited = depth < MAX_DEPTH ? awaitedIn(root) : undefined;
  const earlier = awaited ? makingOf(awaited, scene, depth + 1) : { root, calls: [] };
  return { root: earlier.root, calls: [...calls, ...earlier.calls] };
}
