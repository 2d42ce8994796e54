/**
 * Encodes results in the coordinator. An object with methods is taken apart into fields for the caller, and is
 * assembled again when a method is called.
 */

import { CholeskyFactorization } from "../ashlar/cholesky.js";
import { LdlFactorization } from "../ashlar/ldl.js";
import { ButterflyFactorization, LuFactorization } from "../ashlar/lu.js";
import { LqFactorization, QlFactorization, QrFactorization, RqFactorization } from "../ashlar/qr.js";
import { sparseFieldsOf } from "../sparse/sparse-matrix.js";
import { Embedding } from "../spectral/embedding.js";
import { Keca, KernelPca } from "../spectral/kernel-methods.js";
import { Pca } from "../spectral/pca.js";
import type { Instance, Wire } from "./protocol.js";
import { decodeFields, Encoder } from "./wire.js";

/** The classes whose instances can be results. Their fields must be data: numbers, lists, records and matrices. */
const CLASSES = {
  ButterflyFactorization,
  CholeskyFactorization,
  Keca,
  KernelPca,
  Pca,
  LdlFactorization,
  LqFactorization,
  LuFactorization,
  QlFactorization,
  QrFactorization,
  RqFactorization,
};
type ClassName = keyof typeof CLASSES;
type PublicMember = { [Name in ClassName]: keyof (typeof CLASSES)[Name]["prototype"] & string }[ClassName];

/**
 * The public members of those classes. They are listed because visibility is not known at run time, and the type makes
 * the compiler check that none is missing.
 */
const MEMBERS: Record<
  Exclude<PublicMember, Exclude<keyof (Pca & KernelPca & Keca), "transform" | "inverseTransform">>,
  "method" | "property"
> = {
  transform: "method",
  inverseTransform: "method",
  applyQ: "method",
  close: "method",
  det: "method",
  inverse: "method",
  rcond: "method",
  slogdet: "method",
  solve: "method",
  bandwidth: "property",
  permutation: "property",
  L: "property",
  Q: "property",
  R: "property",
  T: "property",
  U: "property",
};

export class ResultEncoder extends Encoder {
  /**
   * @param lent The buffers of the method's receiver. They return to the caller inside that instance, so a result that
   * lies in one must be copied.
   */
  constructor(private readonly lent: readonly ArrayBufferLike[]) {
    super();
  }

  override encode(value: unknown): Wire {
    const sparse = sparseFieldsOf(value);
    if (sparse) return this.encodeSparse(sparse);
    const className = Object.keys(CLASSES).find((name) => CLASSES[name as ClassName] === value?.constructor);
    return className ? this.encodeInstance(className, value as object) : super.encode(value);
  }

  protected isSpare(buffer: ArrayBufferLike): boolean {
    return buffer instanceof ArrayBuffer && !this.lent.includes(buffer);
  }

  private encodeInstance(className: string, value: object): Instance {
    const inner = new ResultEncoder(this.lent);
    // An embedding's methods need only its model. Its other fields are results, which the caller gets as plain data.
    const { model, ...results } = value instanceof Embedding ? value : { model: undefined };
    const fields = inner.encodeFields(model ? { model } : value);
    for (const buffer of inner.buffers) this.buffers.add(buffer);
    const members = (kind: string): string[] =>
      Object.keys(MEMBERS).filter((name) => name in value && MEMBERS[name as keyof typeof MEMBERS] === kind);
    const inspected = (value as Record<symbol, () => string>)[Symbol.for("nodejs.util.inspect.custom")]();
    return {
      kind: "instance",
      className,
      fields,
      results: this.encodeFields(results),
      buffers: [...inner.buffers],
      methods: members("method"),
      properties: members("property"),
      // Class names are minified in the coordinator's bundle, so the real name is put back.
      description: inspected.replace(/^\S+/, className),
    };
  }
}

export function assemble({ className, fields }: Instance): Record<string, unknown> {
  const instance = Object.create(CLASSES[className as ClassName].prototype);
  return Object.assign(
    instance,
    decodeFields(fields, (wire) => assemble(wire as Instance)),
  );
}
