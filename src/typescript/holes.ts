import { memo } from "../source/memo.ts";
import type { Hole } from "../syntax/lexer/token.ts";
import { pathOf } from "./program.ts";
import type { Evaluator } from "./values/evaluator.ts";
import { HOLDERS, type Call, type Value } from "./values/value.ts";
import { helperOf, type Helper, type Vocabulary } from "./vocabulary.ts";

/** JavaScript's own ways to make a value. */
const CONVERSION = /\.(stringify|to[A-Z]\w+)$/;
const OWN_COLUMNS = /^this\.(\w+\.)*(fields|columns|table)\./;
const MAX_DEPTH = 12;

/** Describes the values that are not known, for the SQL that they are put in. */
export class Holes {
  private readonly evaluator: Evaluator;
  private readonly vocabulary: Vocabulary;
  /** For each name, the values that have taken it, numbered in turn. */
  private readonly namesakes = new Map<string, Map<number, number>>();

  constructor(evaluator: Evaluator, vocabulary: Vocabulary) {
    this.evaluator = evaluator;
    this.vocabulary = vocabulary;
  }

  of(value: Value): Hole {
    return { name: this.nameOf(value), mayBeColumn: this.mayBeColumn(value, 0), value };
  }

  helperOf({ callee, node, module }: Call): Helper | undefined {
    const origin = this.evaluator.originOf(callee);
    const name = origin?.path.length ? origin.path.join(".") : pathOf(node);
    // A helper that is handed to a callback has no import, and is taken to be of the file's own library.
    return helperOf(name, this.vocabulary, origin ? [origin.from] : module.program.imports);
  }

  /** Two holes of one name are one value, so a name that another value has taken gets a mark. */
  private nameOf(value: Value): string {
    if (value.kind === "member" && typeof value.key === "string" && !HOLDERS.has(value))
      return `${this.nameOf(value.object)}.${value.key}`;
    const identity = this.evaluator.identities.of(value);
    const written = value.kind === "instance" || (value.kind === "parameter" && value.index < 0) ? "this" : undefined;
    const name = written ?? HOLDERS.get(value)?.name ?? value.module.program.sourceOf(value.node).replace(/\s+/g, " ");
    const namesakes = memo(this.namesakes, name, () => new Map<number, number>());
    return name + "'".repeat(memo(namesakes, identity, () => namesakes.size));
  }

  /** What comes from an import or a module-level object may be a column. What a function is given is a value. */
  private mayBeColumn(written: Value, depth: number): boolean {
    if (depth > MAX_DEPTH) return false;
    const value = this.evaluator.reduce(written);
    switch (value.kind) {
      case "tagged":
      case "function":
      case "import":
      case "class":
        return true;
      case "unknown":
        return !!value.isOpen;
      case "choice":
        return [value.yes, value.no].some((arm) => this.mayBeColumn(arm, depth + 1));
      case "member":
        return (
          !!HOLDERS.get(value.object)?.isModuleLevel ||
          OWN_COLUMNS.test(pathOf(value.node)) ||
          this.mayBeColumn(value.object, depth + 1)
        );
      case "call": {
        const helper = this.helperOf(value);
        if (helper) return helper === "name" || helper === "raw";
        // A local `const id = newId()` is a value, while `const { fields } = columnsOf(Users)` holds columns.
        const isLocalResult = depth === 0 && HOLDERS.get(written)?.isModuleLevel === false;
        if (isLocalResult) return this.evaluator.isOfLibrary(value.callee);
        return !value.isNew && !CONVERSION.test(pathOf(value.node)) && this.mayBeColumn(value.callee, depth + 1);
      }
      default:
        return false;
    }
  }
}
