/** Works out whether programs give or receive the values of each declaration, which decides how it may change. */

import * as ts from "typescript/ast";

/** An input may come to accept more, and an output may come to promise more. */
export type Role = "input" | "output";

/** A type that is only tested, as in `T extends Tested ? X : Y`, is neither given nor received. */
type Use = Role | "tested";

const ROLES = ["input", "output"] as const;
const USES = [...ROLES, "tested"] as const;

export function opposite(role: Role): Role {
  return role === "input" ? "output" : "input";
}

/** No program can call a method whose key is one of the package's own symbols, so its parameters are not public. */
export function isSealed(node: ts.Node | undefined): boolean {
  if (!node || !(ts.isMethodDeclaration(node) || ts.isMethodSignatureDeclaration(node))) return false;
  return ts.isComputedPropertyName(node.name) && ts.isIdentifier(node.name.expression);
}

/**
 * Follows the references from the exported values, and changes sides at each parameter. A type that is only tested,
 * or is exported and never used, has both roles. A declaration that no program can reach has none.
 */
export function findRoles(
  file: ts.SourceFile,
  values: readonly string[],
  types: readonly string[],
): Map<string, Role[]> {
  const nodes = new Map<string, ts.Node[]>();
  for (const statement of file.statements) {
    const node = ts.isVariableStatement(statement) ? statement.declarationList.declarations[0] : statement;
    const name = (node as { name?: ts.Node }).name?.getText();
    if (name) nodes.set(name, [...(nodes.get(name) ?? []), node]);
  }

  /** By a declaration and its use, the uses of the type parameters that it has in scope. */
  const reached = new Map<string, Set<string>>();
  const reach = (name: string, use: Use): Set<string> => {
    const known = reached.get(`${name} ${use}`);
    if (known) return known;
    const parameters = new Set<string>();
    reached.set(`${name} ${use}`, parameters);
    for (const node of nodes.get(name) ?? []) visit(node, use, parameters);
    return parameters;
  };

  const visit = (node: ts.Node, use: Use, parameters: Set<string>): void => {
    const flipped = use === "tested" ? use : opposite(use);
    if (ts.isConditionalTypeNode(node)) {
      for (const side of [node.checkType, node.extendsType]) visit(side, "tested", parameters);
      for (const branch of [node.trueType, node.falseType]) visit(branch, use, parameters);
    } else if (ts.isTypeParameterDeclaration(node)) {
      // Programs choose type arguments, so a constraint is an input. A default only stands in for such a choice.
      if (node.constraint) visit(node.constraint, ts.isMappedTypeNode(node.parent) ? use : "input", parameters);
      if (node.defaultType) visit(node.defaultType, "tested", parameters);
    } else if (ts.isParameterDeclaration(node)) {
      if (node.type && !isSealed(node.parent)) visit(node.type, flipped, parameters);
    } else if (ts.isTypeReferenceNode(node) || ts.isExpressionWithTypeArguments(node) || ts.isTypeQueryNode(node)) {
      const name = node.getText().split(/[<.]/, 1)[0].replace("typeof ", "");
      if (isTypeParameter(name, node)) return void parameters.add(`${name} ${use}`);
      const declared = nodes.get(name);
      // Only the package makes instances of its classes, so a class is an output even where it is an argument.
      const inner = declared && reach(name, declared.some(ts.isClassDeclaration) && use === "input" ? "output" : use);
      const names = declared?.flatMap(typeParametersOf).map((each) => each.name.text) ?? [];
      node.typeArguments?.forEach((argument, i) => {
        const passed = USES.filter((each) => inner?.has(`${names[i]} ${each}`));
        const uses = declared?.some(ts.isClassDeclaration) || !inner ? [name === "Parameters" ? flipped : use] : passed;
        for (const each of uses) visit(argument, each, parameters);
      });
    } else {
      node.forEachChild((child) => visit(child, use, parameters));
    }
  };

  const rolesOf = (name: string): Role[] => ROLES.filter((role) => reached.has(`${name} ${role}`));
  for (const name of values) reach(name, "output");
  for (const name of types.filter((each) => rolesOf(each).length === 0)) reach(name, "tested");
  return new Map(
    [...nodes].map(([name, declared]): [string, Role[]] => {
      const roles = rolesOf(name);
      if (roles.length > 0 || !reached.has(`${name} tested`)) return [name, roles];
      return [name, declared.some(ts.isClassDeclaration) ? ["output"] : [...ROLES]];
    }),
  );
}

export function typeParametersOf(node: ts.Node): ts.TypeParameterDeclaration[] {
  const { typeParameters = [] } = node as { typeParameters?: readonly ts.TypeParameterDeclaration[] };
  return Array.from(typeParameters);
}

function isTypeParameter(name: string, node: ts.Node): boolean {
  return (
    !ts.isSourceFile(node) &&
    (typeParametersOf(node).some((each) => each.name.text === name) || isTypeParameter(name, node.parent))
  );
}
