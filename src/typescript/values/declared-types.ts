import type { Node } from "oxc-parser";
import { pathOf, spellingOf, type Binding } from "../program.ts";
import type { Evaluator } from "./evaluator.ts";
import type { Module } from "./module.ts";
import { HOLDERS, type Value, type Written } from "./value.ts";

const MAX_DEPTH = 8;
/** These keep the properties of their first argument as they are. */
const KEEPS_PROPERTIES = /^(Readonly|Pick|Omit|NonNullable)$/;

/** What an annotation says of a parameter, a variable or a property. */
interface Declared {
  readonly type: Written | undefined;
  readonly isOptional: boolean;
}

export function annotationOf(node: Node | null | undefined): Node | undefined {
  if (node?.type === "AssignmentPattern") return annotationOf(node.left);
  if (node?.type === "TSParameterProperty") return annotationOf(node.parameter);
  if (node?.type === "VariableDeclarator") return annotationOf(node.id);
  return node && "typeAnnotation" in node
    ? (node.typeAnnotation as (Node & { typeAnnotation: Node }) | null)?.typeAnnotation
    : undefined;
}

function declaredBy({ node, module }: Written): Declared {
  const type = annotationOf(node);
  const allowsUndefined = type?.type === "TSUnionType" && type.types.some((each) => each.type === "TSUndefinedKeyword");
  const isMarked = "optional" in node && !!node.optional;
  const hasDefault = node.type === "AssignmentPattern" || (node.type === "PropertyDefinition" && !!node.value);
  return { type: type && { node: type, module }, isOptional: (isMarked || allowsUndefined) && !hasDefault };
}

/** Reads annotations, as far as the project's own interfaces, aliases and classes spell them out. */
export class DeclaredTypes {
  private readonly evaluator: Evaluator;

  constructor(evaluator: Evaluator) {
    this.evaluator = evaluator;
  }

  allowsUndefined(value: Value): boolean {
    const { node } = value;
    const hasDefault = node.type === "Property" && node.value.type === "AssignmentPattern";
    return !hasDefault && !!this.of(value)?.isOptional;
  }

  private of(value: Value): Declared | undefined {
    if (value.kind === "parameter") return value.index < 0 ? undefined : declaredBy(value);
    const variable = (HOLDERS.get(value) as Binding | undefined)?.declaration;
    if (variable?.type === "VariableDeclarator" && variable.id.type === "Identifier" && annotationOf(variable))
      return declaredBy({ node: variable, module: value.module });
    if (value.kind !== "member" || typeof value.key !== "string") return undefined;
    const owner = this.of(value.object)?.type;
    return owner && this.property(owner, value.key, 0);
  }

  private property({ node, module }: Written, key: string, depth: number): Declared | undefined {
    if (depth > MAX_DEPTH) return undefined;
    const inEach = (types: readonly Node[]): Declared[] =>
      types.flatMap((type) => this.property({ node: type, module }, key, depth + 1) ?? []);
    const among = (members: readonly Node[]): Declared | undefined => {
      const found = members.find((each) => "key" in each && pathOf(each.key) === key);
      return found && declaredBy({ node: found, module });
    };
    const named = (name: string, [argument]: readonly Node[] = []): Declared | undefined => {
      const [inner] = argument ? inEach([argument]) : [];
      if (name === "Partial") return { type: inner?.type, isOptional: true };
      if (KEEPS_PROPERTIES.test(name)) return inner;
      const definition = this.definitionOf(name, module, depth);
      return definition && this.property(definition, key, depth + 1);
    };
    switch (node.type) {
      case "TSTypeLiteral":
        return among(node.members);
      case "ClassDeclaration":
        return among(node.body.body);
      case "TSInterfaceDeclaration":
        return among(node.body.body) ?? inEach(node.extends)[0];
      case "TSTypeAliasDeclaration":
        return inEach([node.typeAnnotation])[0];
      case "TSIntersectionType": {
        const all = inEach(node.types);
        return all.find(({ isOptional }) => !isOptional) ?? all[0];
      }
      case "TSInterfaceHeritage":
        return named(pathOf(node.expression), node.typeArguments?.params);
      case "TSTypeReference":
        return named(pathOf(node.typeName), node.typeArguments?.params);
      default:
        // A union of objects may tie its optional properties to each other.
        return undefined;
    }
  }

  private definitionOf(name: string, module: Module, depth: number): Written | undefined {
    for (const statement of module.program.root.body) {
      const node = statement.type === "ExportNamedDeclaration" ? statement.declaration : statement;
      const isType = /^(TSInterface|TSTypeAlias|Class)Declaration$/.test(node?.type ?? "");
      if (node && isType && "id" in node && node.id && pathOf(node.id) === name) return { node, module };
      if (node?.type !== "ImportDeclaration" || depth > MAX_DEPTH) continue;
      const specifier = node.specifiers.find(({ local }) => local.name === name);
      if (specifier?.type !== "ImportSpecifier") continue;
      const other = this.evaluator.moduleAt(node.source.value, module);
      return other && this.definitionOf(spellingOf(specifier.imported), other, depth + 1);
    }
    return undefined;
  }
}
