import type { Node } from "oxc-parser";
import { isWrapper, pathOf, type ProgramIndex } from "../program.ts";

/** What a file does with one of its functions. */
interface Registration {
  /** The calls that it is given to, alone or wrapped, as in `router.get("/", wrapped(handler))`. */
  readonly calls: readonly Node[];
  /** The names that it is exported by, of which one may be `default`. */
  readonly exportedAs: readonly string[];
}

export function argumentsOf(node: Node): readonly Node[] {
  return node.type === "CallExpression" ? node.arguments : [];
}

function usesOf(name: Node | null, program: ProgramIndex): readonly Node[] {
  const uses = name ? (program.bindingOf(name)?.uses ?? []) : [];
  return uses.filter((use) => use !== name);
}

export function registrationOf(handler: Node, program: ProgramIndex): Registration {
  const calls: Node[] = [];
  const exportedAs: string[] = [];
  const places = new Set([handler]);
  const declare = (name: Node | null, around: Node | null | undefined): void => {
    if (name && around?.type === "ExportNamedDeclaration") exportedAs.push(pathOf(name));
    for (const use of usesOf(name, program)) places.add(use);
  };
  if (handler.type === "FunctionDeclaration") declare(handler.id, handler.parent);
  for (const place of places) {
    const { parent } = place;
    if (!parent) continue;
    const isGiven = argumentsOf(parent).includes(place);
    if (isGiven) calls.push(parent);
    if (isGiven || isWrapper(parent) || /^(Property|ObjectExpression)$/.test(parent.type)) places.add(parent);
    if (parent.type === "ExportDefaultDeclaration") exportedAs.push("default");
    if (parent.type === "ExportSpecifier") exportedAs.push(pathOf(parent.exported));
    if (parent.type === "VariableDeclarator") declare(parent.id, parent.parent?.parent);
  }
  return { calls, exportedAs };
}
