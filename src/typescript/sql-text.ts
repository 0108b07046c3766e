import type { Node } from "oxc-parser";
import type { Span } from "../syntax/ast.ts";
import { cook } from "./escapes.ts";
import type { Holes } from "./holes.ts";
import { pathOf } from "./program.ts";
import { isSqlTag, isTextTag } from "./recognise.ts";
import type { Module } from "./values/module.ts";
import { anything, type Call, type Constant, type Slot, type Tagged, type Value } from "./values/value.ts";
import type { World } from "./values/world.ts";
import type { Piece } from "./variants.ts";
import type { Helper, Vocabulary } from "./vocabulary.ts";

/** In a plain string a hole is SQL text. Under a tag it is a bound value, unless a helper or a tag made it SQL. */
export type Mode = "text" | "raw" | "bound";

/** What writing SQL for one file needs. */
export interface Writing {
  readonly file: Module;
  readonly vocabulary: Vocabulary;
  readonly holes: Holes;
  /** The SQL of a library's own value, such as a column. */
  readonly own?: ((value: Value) => readonly Piece[] | undefined) | undefined;
}

const MAX_DEPTH = 200;
const MAX_STEPS = 20_000;
const APPEND = "append";

/** Writes out a value as the SQL that it is in one world, in pieces that keep their places in the file. */
export class SqlText {
  readonly pieces: Piece[] = [];
  /** The strings that were written, the outermost first. */
  readonly inlined = new Set<Node>();
  private readonly world: World;
  private readonly writing: Writing;
  private readonly tags: string[] = [];
  private depth = 0;
  private steps = 0;

  constructor(world: World, writing: Writing) {
    this.world = world;
    this.writing = writing;
  }

  /** `slot` is where the file takes the value in. All that is written in other files is placed there. */
  write(written: Value, mode: Mode, slot: Span): void {
    // Constants that each use another twice would make text without end.
    if (this.depth >= MAX_DEPTH || this.steps++ > MAX_STEPS) return this.hole(anything(written), mode, slot);
    if (this.writeOwn(this.world.evaluator.reduce(written), slot)) return;
    if (this.depth > 0 && this.isPlainValue(written, mode, 0)) return this.number(written, mode, slot);
    const value = this.world.settle(written);
    if (value !== this.world.evaluator.reduce(written) && this.writeOwn(value, slot)) return;
    this.depth++;
    const isKnown = this.known(value, mode, slot);
    this.depth--;
    if (isKnown) this.inlined.add(value.node);
    else this.hole(this.world.evaluator.reduce(written) === value ? written : value, mode, slot);
  }

  private writeOwn(value: Value, slot: Span): boolean {
    const pieces = value.kind === "choice" ? undefined : this.writing.own?.(value);
    const isName = value.kind !== "tagged" && pieces?.length === 1;
    this.pieces.push(
      ...(pieces ?? []).map((piece) => (isName ? { ...piece, start: slot.start, end: slot.end } : piece)),
    );
    return !!pieces;
  }

  text(text: string, { start, end }: Span): void {
    if (text) this.pieces.push({ kind: "text", text, start, end });
  }

  hole(value: Value, mode: Mode, { start, end }: Span): void {
    const hole = this.writing.holes.of(value);
    this.pieces.push({ kind: "hole", hole: mode === "raw" ? { ...hole, mayBeColumn: true } : hole, start, end });
  }

  private placeOf({ node, module }: Value, slot: Span): Span {
    return module === this.writing.file ? node : slot;
  }

  private number(written: Value, mode: Mode, slot: Span): void {
    const value = this.world.evaluator.reduce(written);
    if (value.kind !== "constant" || typeof value.value !== "number") return this.hole(written, mode, slot);
    this.text(String(value.value), this.placeOf(value, slot));
  }

  /** It is a value whichever way its conditions go, so they need not be followed. */
  private isPlainValue(written: Value, mode: Mode, depth: number): boolean {
    const value = this.world.evaluator.reduce(written);
    const arePlain = (all: readonly Value[]): boolean =>
      depth < 8 && all.every((each) => this.isPlainValue(each, mode, depth + 1));
    switch (value.kind) {
      case "constant":
        return typeof value.value === "number" || (mode === "bound" && (depth > 0 || value.value !== undefined));
      case "choice":
        return arePlain([value.yes, value.no]);
      case "concatenation":
        // `index + 1` is arithmetic.
        return (
          mode === "bound" || (value.node.type !== "TemplateLiteral" && arePlain(value.parts.map((part) => part.value)))
        );
      case "joined":
        return mode === "bound";
      case "tagged":
      case "function":
        return false;
      case "call":
        return !this.sqlHelperOf(value) && !this.isAppend(value) && !this.writing.holes.of(written).mayBeColumn;
      default:
        return !this.isEmpty(value) && !this.writing.holes.of(written).mayBeColumn;
    }
  }

  private known(value: Value, mode: Mode, slot: Span): boolean {
    switch (value.kind) {
      case "constant":
        return this.constant(value, mode, slot);
      case "concatenation":
        if (mode !== "bound") this.parts(value, mode, slot);
        return mode !== "bound";
      case "joined":
        return mode !== "bound" && this.list(value.list, () => this.write(value.separator, mode, slot), mode, slot);
      case "tagged":
        return this.tagged(value, mode, slot);
      case "call":
        return this.call(value, mode, slot);
      case "member":
      case "import":
        return this.isEmpty(value);
      case "function":
        return mode === "bound" && this.deferred(value, slot);
      default:
        return false;
    }
  }

  private constant(value: Constant, mode: Mode, slot: Span): boolean {
    const { node, module } = value;
    // What is missing adds nothing: it is the other arm of `a && b`.
    if (value.value === undefined || (value.value === false && node.type !== "Literal")) return true;
    if (typeof value.value !== "string" || mode === "bound") return false;
    const isWrittenHere = module === this.writing.file && node.type === "Literal" && node.value === value.value;
    if (isWrittenHere) this.cooked({ start: node.start + 1, end: node.end - 1 });
    else this.text(value.value, this.placeOf(value, slot));
    return true;
  }

  private cooked(inside: Span): void {
    for (const piece of cook(this.writing.file.program.text, inside)) this.pieces.push(piece);
  }

  private parts({ parts, module }: Value & { parts: readonly Slot[] }, mode: Mode, slot: Span): void {
    const isHere = module === this.writing.file;
    for (const part of parts) {
      const { value } = part;
      if (value.kind !== "constant" || value.node.type !== "TemplateElement")
        this.write(value, mode, isHere ? part : slot);
      else if (isHere) this.cooked(part);
      else this.text(String(value.value), slot);
    }
  }

  private tagged(value: Tagged, mode: Mode, slot: Span): boolean {
    const tag = value.node.type === "TaggedTemplateExpression" ? pathOf(value.node.tag) : "";
    if (this.depth > 1 && mode !== "bound" && !isTextTag(tag) && !isSqlTag(tag, this.writing.vocabulary)) return false;
    this.tags.push(tag);
    this.parts(value, isTextTag(tag) ? "text" : "bound", slot);
    this.tags.pop();
    for (const { call, isCertain } of this.world.changesOf(value, (method) => method === APPEND))
      for (const { value: more } of call.args)
        this.write(isCertain ? more : anything(more), "text", this.placeOf(more, slot));
    return true;
  }

  /** Under TypeORM's tag, the string that a function returns is SQL. */
  private deferred(callback: Value, slot: Span): boolean {
    const result = this.world.evaluator.invocationOf(callback)?.result;
    if (!result || this.isPlainValue(result, "text", 0)) return false;
    this.write(result, "raw", this.placeOf(result, slot));
    return true;
  }

  private list(list: Value, separate: () => void, mode: Mode, slot: Span): boolean {
    const entries = this.world.entriesOf(list);
    if (entries.length > 0 && entries.every(({ isSpread }) => isSpread)) return false;
    entries.forEach(({ value, isSpread }, index) => {
      if (index > 0) separate();
      const place = this.placeOf(value, slot);
      if (isSpread) this.hole(value, mode === "bound" ? mode : "raw", place);
      else this.write(value, mode, place);
    });
    return true;
  }

  private isEmpty({ node }: Value): boolean {
    return /^\w+\.empty$/.test(pathOf(node));
  }

  private isAppend({ callee }: Call): boolean {
    return callee.kind === "member" && callee.key === APPEND;
  }

  private sqlHelperOf(call: Call): Helper | undefined {
    // In postgres.js the tag is also the helper that makes names, whatever it is called.
    const helper = this.tags.includes(pathOf(call.node)) ? "name" : this.writing.holes.helperOf(call);
    const [first] = call.args;
    const isOfArray = helper === "join" && (!first || this.world.evaluator.textOf(first.value) !== undefined);
    return helper === "value" || isOfArray ? undefined : helper;
  }

  private call(call: Call, mode: Mode, slot: Span): boolean {
    const [first, separator, before, after] = call.args.map(({ value }) => value);
    const place = this.placeOf(call, slot);
    if (call.callee.kind === "member" && this.isAppend(call))
      return this.known(this.world.settle(call.callee.object), mode, slot);
    const helper = this.sqlHelperOf(call);
    if (helper === "empty") return true;
    if (!helper || !first) return false;
    if (helper === "name") return mode === "bound" && this.name(call, place);
    if (helper === "raw") {
      this.write(first, "raw", this.placeOf(first, slot));
      return true;
    }
    const known = this.world.evaluator.entriesOf(first);
    if (known.length > 0 && known.every(({ isSpread }) => isSpread)) return false;
    const glue = (value: Value | undefined): void => value && this.write(value, "text", place);
    const separate = (): void => (separator ? glue(separator) : this.text(helper === "join" ? ", " : "", place));
    glue(before);
    if (!this.list(first, separate, "bound", slot)) this.hole(call, mode, place);
    glue(after);
    return true;
  }

  /** `sql("orders")`, `sql.ref("o.id")`, `sql.id("o", "id")` and `sql.identifier(["o", "id"])`. */
  private name(call: Call, place: Span): boolean {
    const { evaluator } = this.world;
    const callee = pathOf(call.node);
    const [first] = call.args;
    const isPath = !!first && callee.endsWith(".identifier") && evaluator.reduce(first.value).kind === "array";
    const parts = isPath ? this.world.entriesOf(first.value) : call.args;
    if (parts.length > 1 && !isPath && !callee.endsWith(".id")) return false;
    const names = parts.map(({ value, isSpread }) => (isSpread ? "" : (evaluator.textOf(value) ?? "")));
    if (names.length === 0 || !names.every((name) => /^[\w.]+$/.test(name))) return false;
    // Backticks make a name in every dialect, and leave its letter case open.
    this.text(names.flatMap((name) => name.split(".").map((part) => `\`${part}\``)).join("."), place);
    return true;
  }
}
