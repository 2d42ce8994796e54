// The encoder against GNU binutils: what we encode must disassemble to the same text as what `as` makes of it.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { after, describe, test } from "node:test";
import { Kernel } from "../../../../src/kernels/language/kernel.js";
import { Assembler, conditionCodes, Label } from "../../../../src/kernels/targets/x86/assembler.js";
import { emitX86 } from "../../../../src/kernels/targets/x86/emit.js";
import {
  arithmetic,
  floating,
  integer,
  plain,
  predicates,
  vector,
} from "../../../../src/kernels/targets/x86/opcodes.js";
import { nativeTunings } from "../../../../src/kernels/tuning.js";
import { scalarTypes } from "../../../../src/matrix/scalar.js";
import { needs, runs } from "../../../support/needs.js";

const hasBinutils = runs("as", "--version") && runs("objdump", "--version");
const isX86Linux = process.arch === "x64" && process.platform === "linux";
const needsBinutils = isX86Linux ? needs(hasBinutils, "GNU as and objdump") : { skip: "needs x86-64 Linux" };

const folder = mkdtempSync(join(tmpdir(), "ashlar-x86-"));
after(() => rmSync(folder, { recursive: true }));

function objdump(...args) {
  const text = execFileSync("objdump", ["-M", "intel", "--insn-width=16", ...args], {
    cwd: folder,
    maxBuffer: 2 ** 28,
  });
  return Array.from(String(text).matchAll(/^ *([0-9a-f]+):\t([0-9a-f ]+)\t(.*)$/gm), ([, address, bytes, line]) => ({
    address: Number.parseInt(address, 16),
    bytes,
    // A REX prefix without bits, and an EVEX prefix where VEX would do, change nothing.
    text: line
      .replace(/^(rex|\{evex\}) /, "")
      .replace(/\s+/g, " ")
      .trim(),
  }));
}

function disassemble(code) {
  writeFileSync(join(folder, "ours.bin"), code);
  return objdump("-D", "-b", "binary", "-m", "i386:x86-64", "ours.bin");
}

function assertEncodes(asm, lines) {
  writeFileSync(join(folder, "theirs.s"), `.intel_syntax noprefix\n${lines.join("\n")}\n`);
  execFileSync("as", ["--64", "-o", "theirs.o", "theirs.s"], { cwd: folder });
  const [ours, theirs] = [disassemble(asm.finish()), objdump("-d", "theirs.o")];
  assert.equal(theirs.length, lines.length);
  for (const [i, line] of lines.entries())
    assert.equal(ours[i]?.text, theirs[i].text, `${line} became ${ours[i]?.text}`);
  assert.equal(ours.length, lines.length);
}

const upTo = (count) => [...Array(count).keys()];
const GENERAL = ["rax", "rcx", "rdx", "rbx", "rsp", "rbp", "rsi", "rdi", ...upTo(8).map((i) => `r${i + 8}`)];
const RSP = 4;

/** Both sides of every limit of a short displacement, for each size that scales it. */
const OFFSETS = [
  0,
  2 ** 31 - 1,
  ...[1, 4, 8, 16, 32, 64].flatMap((unit) => [1, 127, 128, -128, -129].map((k) => k * unit)),
];
const PLACES = [
  ...upTo(16).flatMap((base) => [0, 64].map((offset) => ({ base, offset }))),
  ...upTo(16).flatMap((index) =>
    index === RSP ? [] : [4, 5, 12, 13, index].map((base) => ({ base, index, offset: 0 })),
  ),
  ...OFFSETS.flatMap((offset, i) => [
    { base: i % 16, offset },
    { base: (i + 5) % 16, index: 9, shift: i % 4, offset },
  ]),
];
const address = ({ base, index, shift = 0, offset }) =>
  `[${GENERAL[base]}${index === undefined ? "" : `+${GENERAL[index]}*${2 ** shift}`}+${offset}]`;

// A form lists the operands in Intel order. The first letter is the field: r for reg, s for second, m for rm, and
// i for the immediate. The second is the kind: v for a vector, x for xmm, g for general, k for a mask, and M for
// memory only.
const BINARY = "rv sv mv";
const VECTOR_FORMS = {
  vmovups: { form: "rv mv" },
  vmovss: { form: "rx mM", bytes: 16 },
  vmovsd: { form: "rx mM", bytes: 16 },
  vmovhps: { form: "rx sx mM", bytes: 16 },
  vinsertps: { form: "rx sx mM i", bytes: 16 },
  vinsertf128: { form: "rv sv mx i", evex: "vinsertf32x4" },
  vorps: { form: BINARY },
  vxorps: { form: BINARY },
  vandnps: { form: BINARY },
  vshufps: { form: `${BINARY} i` },
  vpermps: { form: BINARY },
  vpermi2ps: { form: BINARY, only: 64 },
  vperm2f128: { form: `${BINARY} i`, only: 32 },
  vblendps: { form: `${BINARY} i`, only: 32 },
  vtestps: { form: "rv mv", only: 32 },
  vmaskmovpsLoad: { mnemonic: "vmaskmovps", form: "rv sv mM", only: 32 },
  vmaskmovpsStore: { mnemonic: "vmaskmovps", form: "mM sv rv", only: 32 },
  kmovw: { form: "rk mk", only: 64, bytes: 16 },
  kortestw: { form: "rk mk", only: 64, bytes: 16, registersOnly: true },
  vcvttsd2si: { form: "rg mx", bytes: 16 },
  vcvtsi2sd: { form: "rx sx mg", bytes: 16, size: "qword ptr " },
};

function floatingForms(precision, vectorBytes) {
  const [own, other] = precision === 8 ? "ds" : "sd";
  const binary = ["vadd", "vmul", "vsub", "vmin", "vdiv", "vmax", "vfmadd231", "vfnmadd231"];
  return {
    ...Object.fromEntries(binary.map((name) => [name, { mnemonic: `${name}p${own}`, form: BINARY, masks: true }])),
    vshiftLeft: { mnemonic: `vpsllv${precision === 8 ? "q" : "d"}`, form: BINARY, masks: true },
    load: { mnemonic: `vmovup${own}`, form: "rv mv", masks: true },
    store: { mnemonic: `vmovup${own}`, form: "mM rv", masks: true },
    vsqrt: { mnemonic: `vsqrtp${own}`, form: "rv mv" },
    vcmp: { mnemonic: `vcmpp${own}`, form: `${vectorBytes === 64 ? "rk" : "rv"} sv mv i` },
    vbroadcast: { mnemonic: `vbroadcasts${own}`, form: "rv mx" },
    storeFirst: { mnemonic: `vmovs${own}`, form: "mM rx", bytes: 16 },
    convertFirst: { mnemonic: `vcvts${own}2s${other}`, form: "rx sx mx", bytes: 16 },
  };
}

/** Encodes one opcode over every register and place, and returns the same instructions as text. */
function encodeForms(asm, vectorBytes, opcode, { mnemonic, form, bytes, size = "", masks, registersOnly }) {
  const isEvex = vectorBytes === 64;
  const kinds = Object.fromEntries(form.split(" ").map(([field, kind]) => [field, kind]));
  const count = (kind) => ({ k: 8, g: 16, M: 0 })[kind] ?? (isEvex ? 32 : 16);
  const name = (kind, n) => (kind === "g" ? GENERAL[n] : { k: "k", x: "xmm", v: isEvex ? "zmm" : "ymm" }[kind] + n);
  return [...upTo(count(kinds.m)), ...(registersOnly ? [] : PLACES)].map((rm, k) => {
    const [reg, second] = [(7 * k + 3) % count(kinds.r), kinds.s ? (11 * k + 5) % count(kinds.s) : 0];
    const immediate = "i" in kinds ? (37 * k) % (mnemonic.startsWith("vcmp") ? 32 : 256) : undefined;
    const mask = masks && isEvex ? (k >> 1) % 8 : 0;
    const zeroing = mask > 0 && form[0] === "r" && k % 2 === 0;
    asm.vector(opcode, reg, second, rm, { bytes, immediate, mask, zeroing });
    const place = typeof rm === "number" ? name(kinds.m, rm) : size + address(rm);
    const operands = form.split(" ").map(([field, kind]) => {
      if (field === "i") return immediate;
      return field === "m" ? place : name(kind, field === "r" ? reg : second);
    });
    operands[0] += (mask ? `{k${mask}}` : "") + (zeroing ? "{z}" : "");
    return `${mnemonic} ${operands.join(", ")}`;
  });
}

describe("the x86 encoder", needsBinutils, () => {
  for (const [set, vectorBytes] of Object.entries({ VEX: 32, EVEX: 64 })) {
    test(`agrees with GNU as on every vector opcode under ${set}`, () => {
      const asm = new Assembler(vectorBytes);
      const tables = [
        [vector, VECTOR_FORMS],
        ...[4, 8].map((bytes) => [floating(bytes), floatingForms(bytes, vectorBytes)]),
      ];
      const lines = tables.flatMap(([opcodes, forms]) =>
        Object.entries(opcodes).flatMap(([mnemonic, opcode]) => {
          assert.ok(forms[mnemonic], `this test has no form for ${mnemonic}`);
          const { only = vectorBytes, evex, ...form } = forms[mnemonic];
          if (evex && vectorBytes === 64) form.mnemonic = evex;
          return only === vectorBytes ? encodeForms(asm, vectorBytes, opcode, { mnemonic, ...form }) : [];
        }),
      );
      assertEncodes(asm, lines);
    });
  }

  test("agrees with GNU as on every integer opcode", () => {
    const [asm, lines, used] = [new Assembler(32), [], new Set()];
    const emit = (line, opcode, ...operands) => {
      lines.push(line);
      used.add(opcode);
      asm.integer(opcode, ...operands);
    };
    for (const [k, rm] of [...upTo(16), ...PLACES].entries()) {
      const [reg, immediate] = [(7 * k + 3) % 16, [0, 1, -1, 128, 2 ** 31 - 1, -(2 ** 31), 4096][k % 7]];
      const [r, m] = [GENERAL[reg], typeof rm === "number" ? GENERAL[rm] : `qword ptr ${address(rm)}`];
      for (const [name, { code, extension }] of Object.entries(arithmetic)) {
        emit(`${name} ${r}, ${m}`, code, reg, rm);
        emit(`${name} ${m}, ${immediate}`, integer.withImmediate, extension, rm, immediate);
      }
      for (const name of ["imul", "cmovl", "cmovg"]) emit(`${name} ${r}, ${m}`, integer[name], reg, rm);
      emit(`mov ${r}, ${m}`, integer.load, reg, rm);
      emit(`mov ${m}, ${r}`, integer.store, reg, rm);
      emit(`mov ${m}, ${immediate}`, integer.storeImmediate, 0, rm, immediate);
      emit(`imul ${r}, ${m}, ${immediate}`, integer.imulImmediate, reg, rm, immediate);
      if (typeof rm === "number") continue;
      emit(`lea ${r}, ${address(rm)}`, integer.lea, reg, rm);
      emit(`movsxd ${r}, dword ptr ${address(rm)}`, integer.movsxd, reg, rm);
      emit(`rex.w prefetcht0 ${address(rm)}`, integer.prefetch, 1, rm);
    }
    for (const [register, name] of GENERAL.entries()) {
      asm.push(register);
      asm.pop(register);
      lines.push(`push ${name}`, `pop ${name}`);
    }
    for (const [name, bytes] of Object.entries(plain)) {
      asm.raw(...bytes);
      lines.push(name);
    }
    for (const [name, opcode] of Object.entries(integer)) assert.ok(used.has(opcode), `this test leaves out ${name}`);
    assertEncodes(asm, lines);
  });

  test("names the right conditions, predicates, labels and constants", () => {
    const [asm, top, end] = [new Assembler(32), new Label(), new Label()];
    const RELATIONS = ["==", "<", "<=", ">=", ">"];
    asm.bind(top);
    for (const relation of [...RELATIONS, "!="]) asm.jump(top, conditionCodes[relation]);
    asm.jump(end);
    asm.bind(end);
    for (const relation of RELATIONS) asm.vector(floating(8).vcmp, 0, 0, 0, { immediate: predicates[relation] });
    asm.vector(vector.vshufps, 0, 0, asm.constant(new Uint8Array(32)), { immediate: 1 });
    const lines = disassemble(asm.finish()).map(({ text }) => text);
    assert.deepEqual(lines.slice(0, 7), [
      ...["je", "jl", "jle", "jge", "jg", "jne"].map((op) => `${op} 0x0`),
      "jmp 0x29",
    ]);
    assert.deepEqual(
      lines.slice(7, 12).map((line) => line.split(" ")[0]),
      ["eq", "lt_oq", "le_oq", "ge_oq", "gt_oq"].map((name) => `vcmp${name}pd`),
    );
    assert.match(lines[12], /rip.*# 0x80$/);
  });

  test("refuses an immediate that is too large, and a label that is never bound", () => {
    const asm = new Assembler(32);
    assert.throws(() => asm.integer(integer.storeImmediate, 0, 0, 2 ** 31), /does not fit/);
    asm.jump(new Label());
    assert.throws(() => asm.finish(), /refers to nothing/);
  });

  for (const backend of ["avx2", "avx512"]) {
    test(`every ${backend} kernel disassembles cleanly`, async () => {
      const tuning = nativeTunings[backend];
      const kernels = await allKernels();
      assert.ok(kernels.length > 20);
      // Each kernel is cut after its return, where its constants start.
      const ending = Buffer.from([...plain.vzeroupper, ...plain.ret]);
      const bodies = kernels.flatMap(([name, kernel]) =>
        scalarTypes
          .filter((type) => canGenerate(name, type))
          .map((type) => Buffer.from(emitX86(kernel.generate(type, tuning), tuning.vectorBytes)))
          .map((code) => code.subarray(0, code.indexOf(ending) + ending.length)),
      );
      const lines = disassemble(Buffer.concat(bodies));
      const starts = new Set(lines.map((line) => line.address));
      assert.equal(lines.filter(({ text }) => text === "ret").length, bodies.length);
      for (const { text, bytes } of lines) {
        assert.doesNotMatch(text, /\bbad\b|\.byte/);
        if (text.startsWith("j")) assert.ok(starts.has(Number(text.split(" ")[1])), `${text} lands in an instruction`);
        if (backend === "avx2") assert.ok(!bytes.startsWith("62") && !/^k|zmm/.test(text), `${text} needs AVX-512`);
      }
    });
  }
});

/** Every kernel that the library's modules export, however deep in a table, with its name. */
async function allKernels() {
  const library = new URL("../../../../src/kernels/library/", import.meta.url);
  const modules = await Promise.all(
    readdirSync(library).map((file) => import(`../../../../src/kernels/library/${basename(file, ".ts")}.ts`)),
  );
  const within = (name, value) => {
    if (value instanceof Kernel) return [[name, value]];
    return typeof value === "object" ? Object.entries(value).flatMap(([key, it]) => within(`${name}.${key}`, it)) : [];
  };
  return modules.flatMap((module) => within("", module));
}

function canGenerate(name, type) {
  if (name.includes("modulus")) return type.isComplex;
  if (name.includes("reduction")) return !type.isComplex;
  return !name.includes("convert") || type.isComplex || !scalarTypes[name.at(-1)].isComplex;
}
