import type { Node } from "oxc-parser";
import type { Evaluator } from "../../../typescript/values/evaluator.ts";
import { Module } from "../../../typescript/values/module.ts";
import { HOLDERS, type Call, type ClassValue, type Value } from "../../../typescript/values/value.ts";
import { classNameOf } from "../../definitions/decorated-class.ts";
import { argumentsOf, type Given } from "../../definitions/given.ts";
import { attributeOf, lastNameOf } from "./attribute.ts";
import { KINDS, type Definition, type Relation } from "./definition.ts";

/** Other libraries have a `define` too. */
const DEFINES_MODEL = /sequelize|DataTypes?\b|\b(STRING|TEXT|INTEGER|UUID)\b/i;

/** The calls in one file that define models and relate them, in whichever function they stand. */
export class ModelCalls {
  private readonly module: Module;
  private readonly evaluator: Evaluator;

  constructor({ path, program }: Module, evaluator: Evaluator) {
    // Only in a module that was run with the evaluator's own trace do the variables of functions have values.
    this.module = new Module(path, program, evaluator.trace);
    this.evaluator = evaluator;
  }

  get definitions(): Definition[] {
    return [
      ...this.callsOf("define").flatMap((call) => this.defined(call) ?? []),
      ...this.callsOf("init").flatMap((call) => this.initialised(call) ?? []),
    ];
  }

  get relations(): Relation[] {
    const calls = KINDS.flatMap((kind) => this.callsOf(kind).map((call) => ({ kind, call })));
    return calls
      .sort((a, b) => a.call.node.start - b.call.node.start)
      .map(({ kind, call }) => {
        const argument = argumentsOf(call, this.evaluator);
        const source = argument(0).with(this.receiverOf(call));
        return { kind, source, target: argument(0), option: (key) => argument(1).get(key) };
      });
  }

  /** The calls of a model's method that takes a name, and perhaps a value for it. */
  changes(method: "addScope" | "removeAttribute"): { model: Given; name: Given; value: Given }[] {
    return this.callsOf(method).map((call) => {
      const argument = argumentsOf(call, this.evaluator);
      return { model: argument(0).with(this.receiverOf(call)), name: argument(0), value: argument(1) };
    });
  }

  /** Each `new Sequelize(…)`. */
  get connections(): Value[] {
    const { program } = this.module;
    const uses = [...(program.topLevel("Sequelize")?.uses ?? []), ...(program.members.get("Sequelize") ?? [])];
    return this.callsAt(uses).filter(({ isNew }) => isNew);
  }

  private callsOf(method: string): Call[] {
    return this.callsAt(this.module.program.members.get(method) ?? []);
  }

  private callsAt(callees: readonly Node[]): Call[] {
    return callees.flatMap((callee) => {
      const { parent } = callee;
      const isCalled = parent && "callee" in parent && parent.callee === callee;
      const value = isCalled ? this.evaluator.siteOf(parent, this.module).value : undefined;
      return value?.kind === "call" ? value : [];
    });
  }

  private receiverOf({ callee }: Call): Value | undefined {
    if (callee.kind !== "member") return undefined;
    if (callee.object.node.type !== "Super") return this.evaluator.reduce(callee.object);
    let around: Node | null | undefined = callee.object.node;
    while (around && around.type !== "ClassBody") around = around.parent;
    return around?.parent ? this.evaluator.siteOf(around.parent, this.module).value : undefined;
  }

  private defined(call: Call): Definition | undefined {
    const argument = argumentsOf(call, this.evaluator);
    const connection = argument(0).with(this.receiverOf(call));
    const code = this.module.program.sourceOf(call.node) + connection.code;
    const isOwnMethod = this.evaluator.reduce(call) !== call;
    if (isOwnMethod || argument(1).value?.kind === "function" || !DEFINES_MODEL.test(code)) return undefined;
    const modelName = argument(0).text;
    const holder = HOLDERS.get(call);
    const name = holder?.isModuleLevel ? holder.name : (modelName ?? "");
    const source = connection.with(call) as Definition["source"];
    return { name, modelName, source, connection, ...bodyOf(argument(1), argument(2)) };
  }

  private initialised(call: Call): Definition | undefined {
    const model = this.receiverOf(call);
    const argument = argumentsOf(call, this.evaluator);
    if (model?.kind !== "class" || !this.isModel(model)) return undefined;
    // A class may have an `init` of its own. It takes the connection, or adds to the arguments and passes them on.
    const isOwnInit = this.evaluator.reduce(call.callee).kind === "function";
    const isPassedOn = call.callee.kind === "member" && call.callee.object.node.type === "Super";
    if (isOwnInit && !argument(0).isObject) return undefined;
    if (isPassedOn && argument(0).isOpen && argument(1).isOpen) return undefined;
    if (isOwnInit) argument(0).unread();
    const name = classNameOf(model);
    const given = argument(1).get("modelName");
    return {
      name,
      modelName: given.value ? given.text : name,
      source: given.with(model) as Definition["source"],
      connection: argument(1).get("sequelize"),
      ...bodyOf(argument(0), argument(1)),
    };
  }

  private isModel(value: ClassValue): boolean {
    const root = this.evaluator.lineageOf(value).at(-1);
    return lastNameOf(root && this.evaluator.parentOf(root)) === "Model";
  }
}

function bodyOf(attributes: Given, options: Given): Pick<Definition, "attributes" | "mayHaveMore" | "option"> {
  return {
    attributes: new Map([...attributes.properties].map(([name, given]) => [name, attributeOf(given)])),
    mayHaveMore: attributes.isOpen,
    option: (key) => options.get(key),
  };
}
