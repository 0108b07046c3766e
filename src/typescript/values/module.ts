import type { Node } from "oxc-parser";
import { namesIn, spellingOf, type ProgramIndex } from "../program.ts";
import { collection, entryOf, propertyOf } from "./collections.ts";
import { at, Trace, type Frame } from "./frame.ts";
import { executeAll } from "./statements.ts";
import { ALWAYS, unknown, type Collection, type Value } from "./value.ts";
import { assign, readBinding } from "./variables.ts";

/** The project's own files, as imports reach them. */
export interface Imports {
  /** Undefined for a package, and for a file that cannot be read. With `mentioning`, also for one that cannot export it. */
  load(specifier: string, from: string, mentioning?: string): Module | undefined;
  /** Whether a package is a driver, an ORM or a query builder. */
  isLibrary(specifier: string): boolean;
}

/** A file whose body has been run. That reads no other file, so one run serves all who import it. */
export class Module {
  readonly path: string;
  readonly program: ProgramIndex;
  readonly frame: Frame;
  /** The modules that it exports all of. */
  readonly passedOn: string[] = [];
  private readonly named = new Map<string, () => Value>();
  private readonly globals = new Map<string, Value>();
  private readonly commonJs: Collection;

  constructor(path: string, program: ProgramIndex, trace = new Trace()) {
    this.path = path;
    this.program = program;
    const place = { node: program.root, module: this };
    const self = unknown(place);
    const state = { variables: new Map(), returns: [], guard: ALWAYS };
    this.frame = { ...place, ...state, outer: undefined, self, trace, isOwn: true, depth: 0 };
    trace.frames.set(program.root, this.frame);

    const exports = collection("object", [], program.root, this.frame);
    this.commonJs = collection("object", [entryOf(exports, program.root, "exports")], program.root, this.frame);
    this.globals.set("exports", exports).set("module", this.commonJs);
    for (const statement of program.root.body) this.noteExports(statement);
    executeAll(program.root.body, this.frame);
  }

  private noteExports(node: Node): void {
    const imported = (from: string, name: string) => (): Value => ({
      kind: "import",
      from,
      name,
      ...at(node, this.frame),
    });
    const local = (name: string) => (): Value => this.variable(name) ?? unknown(at(node, this.frame));
    if (node.type === "ExportAllDeclaration") {
      if (node.exported) this.named.set(spellingOf(node.exported), imported(node.source.value, "*"));
      else this.passedOn.push(node.source.value);
    }
    if (node.type !== "ExportNamedDeclaration") return;
    for (const { local: inner, exported } of node.specifiers) {
      const name = spellingOf(inner);
      this.named.set(spellingOf(exported), node.source ? imported(node.source.value, name) : local(name));
    }
    const { declaration } = node;
    const declared = declaration?.type === "VariableDeclaration" ? declaration.declarations : [declaration];
    for (const name of declared.flatMap((each) => namesIn((each?.id as Node | undefined) ?? null)))
      if (this.program.topLevel(name)) this.named.set(name, local(name));
  }

  exportDefault(declaration: Node, value: Value, frame: Frame): void {
    if (declaration.type === "ClassDeclaration" && declaration.id) assign(declaration.id, value, frame, true);
    this.named.set("default", () => value);
  }

  global(node: Node & { type: "Identifier" }): Value {
    const value = this.globals.get(node.name) ?? { kind: "global", name: node.name, node, module: this };
    this.globals.set(node.name, value);
    return value;
  }

  variable(name: string): Value | undefined {
    const binding = this.program.topLevel(name);
    return binding && readBinding(binding, this.frame);
  }

  /** The values of its top-level variables and classes, in their order. */
  get declared(): Value[] {
    return [...this.frame.variables].flatMap(([{ kind }, { value }]) => (kind === "import" ? [] : [value]));
  }

  get exportNames(): string[] {
    return [...this.named.keys()];
  }

  /** `module.exports`, if it has no ES exports. */
  get whole(): Value | undefined {
    const isEs = this.named.size > 0 || this.passedOn.length > 0;
    return isEs ? undefined : propertyOf(this.commonJs, "exports", this.frame);
  }

  exported(name: string): Value | undefined {
    const { whole } = this;
    if (!whole) return this.named.get(name)?.();
    return name === "default" ? whole : propertyOf(whole, name, this.frame);
  }
}
