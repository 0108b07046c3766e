import type { Node } from "oxc-parser";
import type { Span } from "../../syntax/ast.ts";
import { cook, type Text } from "../escapes.ts";
import { mayBeColumn, NAME_HELPERS } from "./may-be-column.ts";
import { pathOf, unwrap, type ProgramIndex } from "../program.ts";
import { isSqlTag, isTextTag, type EmbeddedNames } from "../recognise.ts";
import type { Unknown } from "../variants.ts";

export interface Choice extends Span {
  readonly kind: "choice";
  /** The text of the condition. Choices with one condition go the same way. */
  readonly test: string;
  /** The names that the condition depends on. */
  readonly inputs: readonly string[];
  readonly yes: readonly Part[];
  readonly no: readonly Part[];
}

export type Part = Text | Unknown | Choice;

/** In a plain string a hole is SQL text. Under a tag it is a bound value, unless a helper or a tag made it SQL. */
type Mode = "text" | "bound";

const RAW_HELPERS = /\.(raw|unsafe)$/;
const MAX_DEPTH = 12;
const MAX_STEPS = 5000;

/**
 * Reads a string as it was read when the ids of version 1 baselines were defined. An id is a hash of the SQL, so it
 * would change whenever more of a statement is inlined. This folder serves ids alone, and what it gives must not change.
 */
export class ReleasedEvaluator {
  /** The strings that were made part of another. */
  readonly inlined = new Set<Node>();
  private readonly program: ProgramIndex;
  private readonly names: EmbeddedNames;
  private steps = 0;

  constructor(program: ProgramIndex, names: EmbeddedNames) {
    this.program = program;
    this.names = names;
  }

  evaluate(root: Node): readonly Part[] {
    this.steps = 0;
    this.inlined.clear();
    return root.type === "TaggedTemplateExpression" ? this.tagged(root, 0) : this.parts(root, "text", 0);
  }

  private parts(written: Node, mode: Mode, depth: number): readonly Part[] {
    const node = unwrap(written);
    // Constants that each use another twice would make text without end.
    const isWithinLimits = depth === 0 || (depth < MAX_DEPTH && this.steps++ < MAX_STEPS);
    const known = isWithinLimits ? this.known(node, mode, depth) : undefined;
    if (known) this.inlined.add(node);
    return known ?? [this.unknown(node)];
  }

  private known(node: Node, mode: Mode, depth: number): readonly Part[] | undefined {
    switch (node.type) {
      case "Literal":
        if (typeof node.value === "number") return [this.text(String(node.value), node)];
        return typeof node.value === "string" && mode === "text"
          ? cook(this.program.text, { start: node.start + 1, end: node.end - 1 })
          : undefined;
      case "TemplateLiteral":
        return mode === "text" ? this.template(node, mode, depth) : undefined;
      case "TaggedTemplateExpression":
        return mode === "bound" || isTextTag(pathOf(node.tag)) || isSqlTag(pathOf(node.tag), this.names)
          ? this.tagged(node, depth)
          : undefined;
      case "BinaryExpression":
        return mode === "text" && node.operator === "+" ? this.concatenation(node, depth) : undefined;
      case "ConditionalExpression":
        return this.choice(
          node,
          node.test,
          this.parts(node.consequent, mode, depth),
          this.parts(node.alternate, mode, depth),
        );
      case "LogicalExpression":
        return node.operator === "&&"
          ? this.choice(node, node.left, this.parts(node.right, mode, depth), [])
          : undefined;
      case "CallExpression":
        return this.call(node, mode, depth);
      case "ArrowFunctionExpression":
        // Under TypeORM's tag, the string that a function returns is SQL.
        return mode === "bound" ? this.known(unwrap(node.body), "text", depth + 1) : undefined;
      case "Identifier":
      case "MemberExpression": {
        if (/^(undefined|\w+\.empty)$/.test(pathOf(node))) return [];
        const value = this.program.constantOf(node);
        const parts = value && this.parts(value, mode, depth + 1);
        return parts?.length === 1 && parts[0]?.kind === "hole" ? undefined : parts;
      }
      default:
        return undefined;
    }
  }

  private text(text: string, { start, end }: Span): Text {
    return { kind: "text", text, start, end };
  }

  private tagged(node: Node & { type: "TaggedTemplateExpression" }, depth: number): readonly Part[] {
    return this.template(node.quasi, isTextTag(pathOf(node.tag)) ? "text" : "bound", depth);
  }

  private template(node: Node & { type: "TemplateLiteral" }, mode: Mode, depth: number): readonly Part[] {
    const { text } = this.program;
    return node.quasis.flatMap((quasi, index) => {
      // In TypeScript's tree a quasi's span takes in the delimiters around it.
      const hasDelimiters = node.quasis[0]?.start === node.start;
      const inside = hasDelimiters ? { start: quasi.start + 1, end: quasi.end - (quasi.tail ? 1 : 2) } : quasi;
      const expression = node.expressions[index] as Node | undefined;
      const filling = expression ? this.parts(expression, mode, depth) : [];
      const [only] = filling;
      const whole = { start: inside.end, end: (node.quasis[index + 1]?.start ?? 0) + (hasDelimiters ? 1 : 0) };
      return [
        ...cook(text, inside),
        ...(filling.length === 1 && only?.kind === "hole" ? [{ ...only, ...whole }] : filling),
      ];
    });
  }

  private concatenation(node: Node, depth: number): readonly Part[] | undefined {
    const operands: Node[] = [];
    let left = node;
    for (; left.type === "BinaryExpression" && left.operator === "+"; left = left.left) operands.push(left.right);
    const parts = [left, ...operands.reverse()].flatMap((operand) => this.parts(operand, "text", depth));
    // `index + 1` is arithmetic.
    return parts.some((part) => part.kind === "choice" || (part.kind === "text" && /\D/.test(part.text)))
      ? parts
      : undefined;
  }

  private choice(node: Node, condition: Node, yes: readonly Part[], no: readonly Part[]): readonly Part[] | undefined {
    const test = unwrap(condition);
    if (test.type === "UnaryExpression" && test.operator === "!") return this.choice(node, test.argument, no, yes);
    const isValue = (parts: readonly Part[]): boolean =>
      parts.every((part) =>
        part.kind === "hole" ? !part.hole.mayBeColumn : part.kind === "text" && /^\d+$/.test(part.text),
      );
    if (isValue(yes) && isValue(no)) return undefined;
    return [
      {
        kind: "choice",
        test: this.program.sourceOf(test).replace(/\s+/g, ""),
        inputs: this.inputsOf(test, 0),
        yes,
        no,
        start: node.start,
        end: node.end,
      },
    ];
  }

  private inputsOf(node: Node, depth: number): string[] {
    const inner = unwrap(node);
    if (inner.type === "UnaryExpression") return this.inputsOf(inner.argument, depth);
    if (inner.type === "LogicalExpression" || inner.type === "BinaryExpression")
      return [inner.left, inner.right].flatMap((side) => this.inputsOf(side, depth));
    const value = depth < 3 ? this.program.constantOf(inner) : undefined;
    const args =
      inner.type === "CallExpression" ? inner.arguments.flatMap((argument) => this.inputsOf(argument, depth)) : [];
    const own = pathOf(inner).replace(/\.(length|size|some|includes|trim)$/, "");
    return [own, ...args, ...(value ? this.inputsOf(value, depth + 1) : [])].filter(
      (name) => name && name !== "undefined" && name !== "Boolean",
    );
  }

  private call(node: Node & { type: "CallExpression" }, mode: Mode, depth: number): readonly Part[] | undefined {
    const callee = unwrap(node.callee);
    const name = pathOf(callee);
    const [first, second] = node.arguments;
    if (name.endsWith(".empty")) return [];
    if (mode === "text" && callee.type === "MemberExpression") {
      if (/\.trim(Start|End)?$/.test(name)) return this.known(unwrap(callee.object), mode, depth);
      return name.endsWith(".join") ? this.joined(callee.object, first, ",", mode, depth) : undefined;
    }
    if (mode === "text" || !first) return undefined;
    if (RAW_HELPERS.test(name)) {
      const parts = this.parts(first, "text", depth);
      return parts.map((part) =>
        part.kind === "hole" ? { ...part, hole: { ...part.hole, mayBeColumn: true } } : part,
      );
    }
    if (name.endsWith(".join")) return this.joined(first, second, ", ", mode, depth);
    return NAME_HELPERS.test(name) ? this.identifier(node, name.endsWith(".identifier")) : undefined;
  }

  private joined(
    list: Node,
    separator: Node | undefined,
    fallback: string,
    mode: Mode,
    depth: number,
  ): readonly Part[] | undefined {
    const array = this.program.constantOf(list) ?? unwrap(list);
    if (array.type !== "ArrayExpression" || array.elements.length === 0) return undefined;
    const between = separator ? this.parts(separator, "text", depth) : [this.text(fallback, list)];
    return array.elements.flatMap((element, index) => [
      ...(index > 0 ? between : []),
      ...(element ? this.parts(element, mode, depth + 1) : []),
    ]);
  }

  /** `sql("orders")`, `sql.ref("o.id")`, `sql.id("o", "id")` and `sql.identifier(["o", "id"])`. */
  private identifier(node: Node & { type: "CallExpression" }, takesList: boolean): readonly Part[] | undefined {
    const values = node.arguments.map((argument) => this.program.constantOf(argument) ?? unwrap(argument));
    const [first] = values;
    const names = (takesList && first?.type === "ArrayExpression" ? first.elements : values).map(
      (each) => each && (this.program.constantOf(each) ?? each),
    );
    const isList = names.length > 1 && !takesList && !pathOf(node).endsWith(".id");
    if (
      isList ||
      !names.every((name) => name?.type === "Literal" && typeof name.value === "string" && /^[\w.]+$/.test(name.value))
    )
      return undefined;
    const path = names.flatMap((name) => (name?.type === "Literal" ? String(name.value).split(".") : []));
    // Backticks make a name in every dialect, and leave its letter case open.
    return [this.text(path.map((part) => `\`${part}\``).join("."), node)];
  }

  private unknown(node: Node): Unknown {
    return {
      kind: "hole",
      hole: { name: this.program.sourceOf(node).replace(/\s+/g, " "), mayBeColumn: mayBeColumn(node, this.program) },
      start: node.start,
      end: node.end,
    };
  }
}
