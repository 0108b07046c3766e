import type { Node } from "oxc-parser";
import { ownerOf, pathOf, type Binding } from "../../typescript/program.ts";
import { evaluateIn, membersOf, nameOf } from "../../typescript/values/classes.ts";
import { annotationOf } from "../../typescript/values/declared-types.ts";
import type { Evaluator } from "../../typescript/values/evaluator.ts";
import { HOLDERS, type ClassValue, type Value, type Written } from "../../typescript/values/value.ts";

/** How a variable, a parameter or a property is declared. */
interface Declaration {
  readonly name: string;
  /** The text of its decorators and its type, such as `@InjectRepository(Task) Repository<Task>`. */
  readonly type: string;
  /** What the constructor assigns to a property. */
  readonly assigned?: Value | undefined;
}

function typeOf({ node, module }: Written): string {
  const decorators: Node[] = "decorators" in node ? (node.decorators ?? []) : [];
  return [...decorators, annotationOf(node)].flatMap((each) => (each ? module.program.sourceOf(each) : [])).join(" ");
}

function parameterName(node: Node): string {
  if (node.type === "TSParameterProperty") return parameterName(node.parameter);
  return pathOf(node.type === "AssignmentPattern" ? node.left : node);
}

function propertyOf(owner: ClassValue, self: Value, name: string, evaluator: Evaluator): Declaration | undefined {
  const { module } = owner;
  const members = membersOf(owner);
  const maker = members.find((each) => each.type === "MethodDefinition" && each.kind === "constructor")?.value;
  const parameters: Node[] = maker && "params" in maker ? maker.params : [];
  const declared =
    members.find((each) => nameOf(each) === name) ?? parameters.find((each) => parameterName(each) === name);
  const assignment = module.program.members
    .get(name)
    ?.map(({ parent }) => parent)
    .find(
      (each) =>
        each?.type === "AssignmentExpression" && pathOf(each.left) === `this.${name}` && ownerOf(each) === maker,
    );
  const assigned =
    assignment?.type === "AssignmentExpression"
      ? evaluateIn(owner, assignment.right, self, evaluator.trace)
      : undefined;
  return declared || assigned
    ? { name, type: declared ? typeOf({ node: declared, module }) : "", assigned }
    : undefined;
}

/** A property's type, where its object's type is written out in place. */
function typeInLiteral(object: Value, name: string): string {
  const literal = object.kind === "parameter" ? annotationOf(object.node) : undefined;
  const members: Node[] = literal?.type === "TSTypeLiteral" ? literal.members : [];
  const node = members.find((each) => each.type === "TSPropertySignature" && pathOf(each.key) === name);
  return node ? typeOf({ node, module: object.module }) : "";
}

/** What the code says of a value whose making is not seen. */
export function declarationOf(written: Value, evaluator: Evaluator): Declaration {
  const value = evaluator.reduce(written);
  if (value.kind === "member" && typeof value.key === "string") {
    const { object, key } = value;
    for (const owner of object.kind === "instance" ? evaluator.lineageOf(object.of) : []) {
      const found = propertyOf(owner, object, key, evaluator);
      if (found) return found;
    }
    return { name: key, type: typeInLiteral(object, key) };
  }
  const holder = (HOLDERS.get(written) ?? HOLDERS.get(value)) as Binding | undefined;
  const name = holder?.name ?? (value.kind === "global" || value.kind === "import" ? value.name : "");
  const node = value.kind === "parameter" ? value.node : holder?.declaration;
  const { module } = HOLDERS.has(written) ? written : value;
  return {
    name,
    type: node && (value.kind === "parameter" || node.type === "VariableDeclarator") ? typeOf({ node, module }) : "",
  };
}
