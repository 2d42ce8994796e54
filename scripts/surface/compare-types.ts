/**
 * Compares a released type with today's. The compiler's assignability decides, but only on the smallest parts: on
 * whole types it takes the parameters of methods in both directions, and overlooks a lost optional member.
 */

import * as ts from "typescript/ast";
import {
  type Checker,
  ModifierFlags,
  type Program,
  type Signature,
  SignatureKind,
  SymbolFlags,
  type Symbol as TsSymbol,
  type Type,
  TypeFlags,
  TypeFormatFlags,
  type TypeParameter,
} from "typescript/sync";
import { rename } from "./compiler.js";
import { isSealed, opposite, type Role } from "./roles.js";

export interface Problem {
  readonly message: string;
  /** The types are generic, so the change may be compatible although the compiler cannot prove it. */
  readonly isUnproven?: boolean;
}

/** Where in a declaration two types are compared. */
export interface Position {
  readonly path: string;
  readonly role: Role;
  /** Today's name for each released type parameter that is in scope. */
  readonly parameters: ReadonlyMap<string, string>;
  /** The pairs of types that are being compared further out, at which a recursive type ends. */
  readonly outer: readonly string[];
}

/** A generic type can expand for ever, so the comparison leaves what is deeper than this to the compiler. */
const DEEPEST = 12;

export class TypeComparer {
  private readonly checker: Checker;

  constructor(private readonly program: Program) {
    this.checker = program.getProject().checker;
  }

  compare(old: Type, now: Type, position: Position): Problem[] {
    if (this.isSame(old, now, position)) return [];
    const pair = `${position.role} ${this.text(old)} ${this.text(now)}`;
    if (position.outer.includes(pair)) return [];
    if (position.outer.length > DEEPEST) return this.assign(old, now, position);
    const inner = { ...position, outer: [...position.outer, pair] };
    if (
      position.role === "input" &&
      now.isTypeParameter() &&
      ![...position.parameters.values()].includes(this.text(now))
    ) {
      // A new type parameter is inferred from the argument, so it takes whatever its constraint does.
      return this.compare(old, this.constraintOf(now), inner);
    }
    if (old.isUnionType() || now.isUnionType()) return this.unions(old, now, inner);
    if (!isStructured(old) || !isStructured(now)) return this.assign(old, now, inner);
    if (this.isBuiltIn(old) && this.isBuiltIn(now)) return this.containers(old, now, inner);
    return this.objects(old, now, inner);
  }

  /** Pairs type parameters in their order, and returns the position at which they are in scope. */
  bind(old: readonly TypeParameter[], now: readonly TypeParameter[], outside: Position): [Position, Problem[]] {
    const pairs = old.slice(0, now.length).map((each, i) => [this.text(each), this.text(now[i])] as const);
    const position = { ...outside, parameters: new Map([...outside.parameters, ...pairs]) };
    const problems = old.flatMap((each, i) => {
      const at = within(position, `<${this.text(each)}>`, "input");
      if (i >= now.length) return problem(at, "is gone");
      const [before, after] = [each.getDefault(), now[i].getDefault()];
      if (before && !(after && this.isSame(before, after, at))) return problem(at, "has lost its default", true);
      return this.compare(this.constraintOf(each), this.constraintOf(now[i]), at);
    });
    const isDemanded = old.length > 0 && now.slice(old.length).some((each) => !each.getDefault());
    return [
      position,
      isDemanded ? [...problems, ...problem(position, "has a new type parameter with no default")] : problems,
    ];
  }

  private unions(old: Type, now: Type, position: Position): Problem[] {
    const [olds, nows] = [old, now].map((type) => (type.isUnionType() ? type.getTypes() : [type]));
    const isInput = position.role === "input";
    // A result that is one of several words may gain a word, as `info().backend` does with each new back end.
    const isWordList = !isInput && olds.filter((type) => type.isStringLiteralType()).length > 1;
    const [sources, targets] = isInput ? [olds, nows] : [nows, olds];
    const unmatched = sources.flatMap((source) => {
      if (isWordList && source.isStringLiteralType()) return [];
      const pairs = targets.map((target): [Type, Type] => (isInput ? [source, target] : [target, source]));
      if (pairs.some(([a, b]) => this.isSame(a, b, position))) return [];
      const attempts = pairs.map(([a, b]) => this.compare(a, b, position));
      if (attempts.some(({ length }) => length === 0)) return [];
      const likely = attempts.filter((_, i) => isStructured(source) && isStructured(targets[i]));
      if (likely.length === 1) return likely[0];
      // The compiler knows when a type fits a union and none of its members, as a type parameter may.
      if (!isStructured(source) && this.checker.isTypeAssignableTo(source, isInput ? now : old)) return [];
      const change = isInput ? "no longer accepts" : "may now be";
      return problem(position, `${change} ${this.brief(source)}`, this.isGeneric(source, position));
    });
    // A program that compares a result with a lost word no longer compiles.
    const lost = olds.filter(
      (type) => isWordList && type.isStringLiteralType() && !this.checker.isTypeAssignableTo(type, now),
    );
    return [...unmatched, ...lost.flatMap((type) => problem(position, `can no longer be ${this.brief(type)}`))];
  }

  /** Arrays, tuples and promises are compared by what they hold. */
  private containers(old: Type, now: Type, position: Position): Problem[] {
    if (!old.isTypeReference() || !now.isTypeReference()) return this.assign(old, now, position);
    const [source, target] = position.role === "input" ? [old, now] : [now, old];
    const isArrayToReadonly = this.checker.isArrayType(source) && target.getSymbol()?.name === "ReadonlyArray";
    if (old.getTarget().id !== now.getTarget().id && !isArrayToReadonly) return this.assign(old, now, position);
    const [olds, nows] = [old, now].map((type) => this.checker.getTypeArguments(type));
    return olds.flatMap((type, i) => this.compare(type, nows[i], position));
  }

  private objects(old: Type, now: Type, position: Position): Problem[] {
    const [source, target] = position.role === "input" ? [old, now] : [now, old];
    if (isClass(target) && !isClass(source) && !source.isIntersectionType()) return this.mismatch(old, now, position);
    if (position.role === "input" && (isClass(old) || this.isBuiltIn(old))) return this.assign(old, now, position);
    const [olds, nows] = [old, now].map((type) => this.membersOf(type));
    const lost = [...olds].flatMap(([key, member]) => (nows.has(key) ? [] : problem(at(position, member), "is gone")));
    const [before, after] = [old, now].map((type) => this.opaquePartsOf(type));
    const isTransparent =
      before.length === after.length && before.every((a) => after.some((b) => this.isSame(a, b, position)));
    if (!isTransparent) return lost.length > 0 && !this.isBuiltIn(old) ? lost : this.assign(old, now, position);
    return [
      ...lost,
      ...[...nows].flatMap(([key, member]) => this.members(olds.get(key), member, at(position, member))),
      ...this.indices(old, now, position),
      ...this.overloads(old, now, SignatureKind.Call, position),
      ...this.overloads(old, now, SignatureKind.Construct, within(position, " constructor")),
    ];
  }

  private members(old: TsSymbol | undefined, now: TsSymbol, position: Position): Problem[] {
    const isOptional = (member: TsSymbol): boolean => (member.flags & SymbolFlags.Optional) !== 0;
    const isInput = position.role === "input";
    if (!old) return isInput && !isOptional(now) && !isOwnSymbol(now) ? problem(position, "is new and required") : [];
    if (isInput && isOptional(old) && !isOptional(now)) return problem(position, "is now required");
    if (!isInput && !isOptional(old) && isOptional(now)) return problem(position, "is now optional");
    if (this.checker.isReadonlySymbol(now) && !this.checker.isReadonlySymbol(old))
      return problem(position, "is now readonly");
    if (visibility(now.declarations[0]?.resolve()) < visibility(old.declarations[0]?.resolve())) {
      return problem(position, "is no longer public");
    }
    return this.compare(this.checker.getTypeOfSymbol(old), this.checker.getTypeOfSymbol(now), position);
  }

  private indices(old: Type, now: Type, position: Position): Problem[] {
    return old.getIndexInfos().flatMap(({ keyType, valueType, isReadonly }) => {
      const inner = within(position, `[${this.text(keyType)}]`);
      const index = now.getIndexInfos().find((each) => this.checker.isTypeAssignableTo(keyType, each.keyType));
      if (!index) return problem(inner, "is gone");
      if (position.role === "output" && index.isReadonly && !isReadonly) return problem(inner, "is now readonly");
      return this.compare(valueType, index.valueType, inner);
    });
  }

  /** A call takes the first overload that accepts its arguments, so that one must give the released result. */
  private overloads(old: Type, now: Type, kind: SignatureKind, position: Position): Problem[] {
    const [olds, nows] = [old, now].map((type) => this.checker.getSignaturesOfType(type, kind));
    const isInput = position.role === "input";
    if (isInput && nows.length > olds.length) return problem(position, "must now be callable in a further way");
    return olds.flatMap((signature, i) => {
      if (visibility(signature.declaration?.resolve()) === 0) return [];
      const inner = olds.length > 1 ? within(position, ` overload ${i + 1}`) : position;
      const attempts = nows.map((candidate) => this.signatures(signature, candidate, inner));
      const taken = attempts.find(({ call }) => call.length === 0);
      if (taken) return taken.result;
      if (nows.length < olds.length) return problem(inner, "is gone");
      const [nearest] = attempts.map(({ call, result }) => [...call, ...result]).sort((a, b) => a.length - b.length);
      return nearest;
    });
  }

  private signatures(old: Signature, now: Signature, outside: Position): { call: Problem[]; result: Problem[] } {
    const [position, call] = this.bind(old.getTypeParameters(), now.getTypeParameters(), outside);
    const [before, after] = [old, now].map((signature) => signature.declaration?.resolve());
    if (visibility(after) < visibility(before)) call.push(...problem(position, "is no longer public"));
    if (now.isAbstract && !old.isAbstract) call.push(...problem(position, "is now abstract"));
    if (!isSealed(before)) call.push(...this.parameters(old, now, position));

    const inner = within(position, " result");
    const [was, is] = [old, now].map((signature) => this.checker.getTypePredicateOfSignature(signature));
    if (was?.type) {
      const isKept = is?.type && is.parameterIndex === was.parameterIndex && this.isSame(was.type, is.type, position);
      return { call, result: isKept ? [] : problem(inner, "no longer narrows in the same way", is !== undefined) };
    }
    const isIgnored = (position.role === "input" ? now : old).getReturnType().flags & TypeFlags.Void;
    // The instances of a class are compared as its type, and need not be compared again for each constructor.
    const isInstance = old.isConstruct && isClass(old.getReturnType()) && isClass(now.getReturnType());
    return {
      call,
      result: isIgnored || isInstance ? [] : this.compare(old.getReturnType(), now.getReturnType(), inner),
    };
  }

  private parameters(old: Signature, now: Signature, position: Position): Problem[] {
    const [olds, nows] = [old.getParameters(), now.getParameters()];
    const isRest = (signature: Signature, i: number): boolean =>
      signature.hasRestParameter && i >= signature.parameters.length - 1;
    const changed = olds.flatMap((parameter, i) => {
      const inner = within(position, `(${parameter.name})`, opposite(position.role));
      if (isRest(old, i) ? !isRest(now, i) : i >= nows.length && !now.hasRestParameter)
        return problem(inner, "is gone");
      const isWhole = !isRest(now, i) || (isRest(old, i) && i < nows.length);
      const type = isWhole ? this.checker.getTypeOfSymbol(nows[i]) : this.checker.getParameterType(now, i);
      return this.compare(this.checker.getTypeOfSymbol(parameter), type, inner);
    });
    // A callback may ignore the further arguments that it is given.
    if (position.role === "input") return changed;
    const demanded = nows.filter((parameter, i) => isRequired(parameter) && !(olds[i] && isRequired(olds[i])));
    return [...changed, ...demanded.flatMap(({ name }) => problem(within(position, `(${name})`), "is now required"))];
  }

  private assign(old: Type, now: Type, position: Position): Problem[] {
    const [source, target] = position.role === "input" ? [old, now] : [now, old];
    // The compiler lets `any` be assigned to everything, although it promises nothing.
    const isUntyped = source.flags & TypeFlags.Any && !(target.flags & TypeFlags.AnyOrUnknown);
    return !isUntyped && this.checker.isTypeAssignableTo(source, target) ? [] : this.mismatch(old, now, position);
  }

  private mismatch(old: Type, now: Type, position: Position): Problem[] {
    const isUnproven = this.isGeneric(old, position) || this.isGeneric(now, position);
    const change = isUnproven ? "has changed" : position.role === "input" ? "accepts less" : "promises less";
    return problem(position, `${change}: it was ${this.brief(old)}, and is ${this.brief(now)}`, isUnproven);
  }

  /** Two signatures never share their type parameters, so types that mention those are matched by their text. */
  private isSame(old: Type, now: Type, { parameters }: Position): boolean {
    return old.id === now.id || rename(this.text(old), parameters) === this.text(now);
  }

  private isGeneric(type: Type, { parameters }: Position): boolean {
    const blanks = new Map([...parameters].flat().map((name) => [name, ""]));
    return (type.flags & TypeFlags.Instantiable) !== 0 || rename(this.text(type), blanks) !== this.text(type);
  }

  /** A mapped type such as `Omit<Options, "trace">` is declared by the standard library, but holds our members. */
  private isBuiltIn(type: Type): boolean {
    if (type.isTupleType()) return true;
    const path = type.isMappedType() ? undefined : type.getSymbol()?.declarations[0]?.path;
    return path !== undefined && this.program.getSourceFileMetadataByPath(path)?.isDefaultLibrary === true;
  }

  /** The parts of a type that cannot be compared member by member. */
  private opaquePartsOf(type: Type): Type[] {
    const hasOpenKeys = (part: Type): boolean =>
      part.isMappedType() && (part.getConstraintType().flags & TypeFlags.Instantiable) !== 0;
    const parts = type.isIntersectionType() ? type.getTypes() : [type];
    return parts.filter((part) => !part.isObjectType() || this.isBuiltIn(part) || hasOpenKeys(part));
  }

  private membersOf(type: Type): Map<string, TsSymbol> {
    const members = type.getProperties().filter(({ flags }) => !(flags & SymbolFlags.Prototype));
    return new Map(members.map((member) => [member.escapedName as string, member]));
  }

  private constraintOf(parameter: TypeParameter): Type {
    return parameter.getConstraint() ?? this.checker.getUnknownType();
  }

  private text(type: Type): string {
    return this.checker.typeToString(type, undefined, TypeFormatFlags.NoTruncation | TypeFormatFlags.InTypeAlias);
  }

  private brief(type: Type): string {
    return this.checker.typeToString(type, undefined, TypeFormatFlags.InTypeAlias);
  }
}

function problem({ path }: Position, change: string, isUnproven: boolean = false): Problem[] {
  return [{ message: `${path} ${change}.`, isUnproven }];
}

function within(position: Position, step: string, role: Role = position.role): Position {
  return { ...position, path: position.path + step, role };
}

function at(position: Position, { name }: TsSymbol): Position {
  return within(position, name.startsWith("__@") ? `[${name.split("@")[1]}]` : `.${name}`);
}

function isStructured(type: Type): boolean {
  return type.isObjectType() || type.isIntersectionType();
}

function isClass(type: Type): boolean {
  return type.isTypeReference() && ((type.getSymbol()?.flags ?? 0) & SymbolFlags.Class) !== 0;
}

/** Only the package can give a value a member whose key is one of its own symbols. */
function isOwnSymbol({ declarations }: TsSymbol): boolean {
  const { name } = (declarations[0]?.resolve() ?? {}) as { name?: ts.Node };
  return name !== undefined && ts.isComputedPropertyName(name) && ts.isIdentifier(name.expression);
}

function isRequired({ declarations }: TsSymbol): boolean {
  const node = declarations[0]?.resolve();
  return node !== undefined && ts.isParameterDeclaration(node) && !node.questionToken && !node.dotDotDotToken;
}

/** 0 is private, 1 is protected and 2 is public. */
function visibility(node: ts.Node | undefined): number {
  const { modifierFlags = 0 } = (node ?? {}) as { modifierFlags?: number };
  return modifierFlags & ModifierFlags.Private ? 0 : modifierFlags & ModifierFlags.Protected ? 1 : 2;
}
