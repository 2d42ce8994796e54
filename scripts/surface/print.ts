/** Prints a declaration in a form that shows no paths, import aliases, comments, private members or source order. */

import * as ts from "typescript/ast";
import type { Checker } from "typescript/sync";
import { sortedBy } from "./record.js";
import { isSealed } from "./roles.js";

export interface Scope {
  readonly checker: Checker;
  /** The record's name for what a node refers to, if that is a top-level declaration of the package. */
  nameOf(node: ts.Node): string | undefined;
  /** Whether a program can import what a name refers to. */
  isExported(node: ts.Node): boolean;
}

export function printDeclaration(node: ts.Node, name: string, scope: Scope): string {
  if (ts.isVariableDeclaration(node) || ts.isBindingElement(node)) {
    return `declare const ${name}: ${printVariableType(node, scope)};`;
  }
  const text = print(node, scope).replace(/^(export |default |declare )+/, "");
  return /^(interface|type) /.test(text) ? text : `declare ${text}`;
}

function printVariableType(node: ts.Node, scope: Scope): string {
  if (ts.isBindingElement(node)) {
    const pattern = node.parent as ts.BindingPattern;
    const key = ts.isArrayBindingPattern(pattern)
      ? pattern.elements.indexOf(node)
      : JSON.stringify((node.propertyName ?? node.name)?.getText());
    return `${printVariableType(pattern.parent, scope)}[${key}]`;
  }
  const { type, initializer } = node as ts.VariableDeclaration;
  return print((type ?? initializer) as ts.Node, scope);
}

function print(node: ts.Node, scope: Scope): string {
  if (ts.isStringLiteral(node)) return JSON.stringify(node.text);
  if (ts.isIdentifier(node) || ts.isQualifiedName(node) || ts.isPropertyAccessExpression(node)) {
    return scope.nameOf(node) ?? printParts(node, scope);
  }
  if (ts.isImportTypeNode(node)) {
    const name = node.qualifier && scope.nameOf(node.qualifier);
    if (!name) throw new Error(`A public type may import only declarations of the package: ${node.getText()}`);
    const parameters = node.typeArguments?.map((argument) => print(argument, scope)).join(", ");
    return `${node.isTypeOf ? "typeof " : ""}${name}${parameters ? `<${parameters}>` : ""}`;
  }
  if (ts.isParameterDeclaration(node) && isSealed(node.parent)) return printSealedParameter(node, scope);
  if (ts.isUnionTypeNode(node)) return printUnion(node, scope);
  if (ts.isTypeLiteralNode(node)) {
    const members = printMembers(node.members, scope);
    const isWholeType = ts.isTypeAliasDeclaration(node.parent) || ts.isVariableDeclaration(node.parent);
    return isWholeType || members.length === 0 ? block(members) : `{ ${members.join(" ").slice(0, -1)} }`;
  }
  if (ts.isClassDeclaration(node) || ts.isInterfaceDeclaration(node)) {
    return `${printParts(node, scope, node.members.pos - 1).trimEnd()} ${block(printMembers(node.members, scope))}`;
  }
  return printChoices(node, scope) ?? printParts(node, scope);
}

/**
 * No program can call a sealed method, so the names and internal types of its parameters are hidden. Type parameters
 * and exported types stay, since public types infer from them, as the gallery does the options of a place.
 */
function printSealedParameter(node: ts.ParameterDeclaration, scope: Scope): string {
  const { type, parent } = node;
  const position = (parent as ts.MethodDeclaration).parameters.indexOf(node);
  const isPublic =
    type &&
    ts.isTypeReferenceNode(type) &&
    (scope.isExported(type.typeName) || scope.checker.getTypeFromTypeNode(type).isTypeParameter());
  return `_${position}: ${isPublic ? print(type, scope) : "never"}`;
}

/** Prints the children that start before `end`, with the punctuation between them. */
function printParts(node: ts.Node, scope: Scope, end: number = node.end): string {
  const children: ts.Node[] = [];
  node.forEachChild((child) => void (child.pos < end && children.push(child)));
  if (children.length === 0) return node.getText();
  const source = node.getSourceFile().text;
  const between = (from: number, to: number): string =>
    source
      .slice(from, to)
      .replace(/\/\*[\s\S]*?\*\/|\/\/.*/g, " ")
      .replace(/\s+/g, " ")
      .replace(/([[(<]) | ([\])>])/g, "$1$2");
  let [text, position] = ["", node.getStart()];
  for (const child of children) {
    text += between(position, child.getStart()) + print(child, scope);
    position = child.end;
  }
  return text + between(position, end);
}

function block(members: readonly string[]): string {
  return members.length === 0 ? "{}" : `{\n${members.map((member) => `  ${member}\n`).join("")}}`;
}

/** The sort is stable, so overloads keep their order, which decides what a call means. */
function printMembers(members: readonly ts.Node[], scope: Scope): string[] {
  const texts = members
    .filter((member) => !/^(private (?!constructor\()|#)/.test(member.getText()))
    .map((member) => print(member, scope).replace(/[;,]?$/, ";"));
  return sortedBy(texts, (text) => {
    const [, modifiers, name] = /^((?:\w+ (?![(<]))*)([^(<?: ]*)/.exec(text) as string[];
    return `${name === "constructor" ? 0 : modifiers.includes("static ") ? 1 : 2}${name}`;
  });
}

/** The compiler orders an inferred union by the files of its members, and leaves `A & B` in it beside `A`. */
function printUnion({ types }: ts.UnionTypeNode, scope: Scope): string {
  const texts = types.map((type) => print(type, scope));
  const isAbsorbed = (type: ts.Node): boolean =>
    ts.isParenthesizedTypeNode(type)
      ? isAbsorbed(type.type)
      : ts.isIntersectionTypeNode(type) && type.types.some((part) => texts.includes(print(part, scope)));
  return joinUnion(texts.filter((_, i) => !isAbsorbed(types[i])));
}

function joinUnion(members: readonly string[]): string {
  return sortedBy(members, (text) => `${Number(/^(null|undefined)$/.test(text))}${text}`).join(" | ");
}

/**
 * Spells out `(typeof LIST)[number]` and `keyof typeof TABLE`, since only the choices are public, and not the constant.
 */
function printChoices(node: ts.Node, { checker }: Scope): string | undefined {
  const isQuery = ts.isIndexedAccessTypeNode(node) || ts.isTypeOperatorNode(node);
  if (!isQuery || !/^(keyof |\()typeof /.test(node.getText())) return undefined;
  const type = checker.getTypeFromTypeNode(node);
  const members = type.isUnionType() ? type.getTypes() : [type];
  if (!members.every((member) => member.isLiteralType())) return undefined;
  const text = joinUnion(members.map((member) => checker.typeToString(member)));
  const { parent } = node;
  const bindsTighter = ts.isArrayTypeNode(parent) || ts.isIntersectionTypeNode(parent) || ts.isOptionalTypeNode(parent);
  return bindsTighter ? `(${text})` : text;
}
