/** The records of a zip archive, after section 4.3 of PKWARE's APPNOTE. Each is a list of little-endian integers. */

export const STORED = 0;
export const DEFLATED = 8;
/** The bits of a record's flags. */
export const FLAGS = { encrypted: 0x1, hasDescriptor: 0x8, utf8: 0x800 } as const;
/** In a field of four bytes, this says that the value is in a zip64 record. */
export const IN_ZIP64 = 0xffffffff;
export const ZIP64_EXTRA_ID = 1;

type Width = 2 | 4 | 8;

class ZipRecord<Field extends string> {
  readonly bytes: number;
  private readonly fields: [Field, Width][];

  /** @param signature The first four bytes. */
  constructor(
    private readonly signature: number,
    widths: Record<Field, Width>,
  ) {
    this.fields = Object.entries(widths) as [Field, Width][];
    this.bytes = this.fields.reduce((sum, [, width]) => sum + width, 4);
  }

  /** Reads the record at `start`. Returns undefined unless a whole record of this kind starts there. */
  parse(bytes: Uint8Array, start: number = 0): Record<Field, number> | undefined {
    if (start + this.bytes > bytes.length || integerAt(bytes, start, 4) !== this.signature) return undefined;
    const values = {} as Record<Field, number>;
    let at = start + 4;
    for (const [field, width] of this.fields) {
      values[field] = integerAt(bytes, at, width);
      at += width;
    }
    return values;
  }

  /** The bytes of a record. A field that is not given is zero. */
  format(values: Partial<Record<Field, number>>): number[] {
    const fields = this.fields.flatMap(([field, width]) => bytesOf(values[field] ?? 0, width));
    return [...bytesOf(this.signature, 4), ...fields];
  }
}

/** Reads a little-endian unsigned integer. One beyond 2⁵³ is rounded, but no valid size is that large. */
export function integerAt(bytes: Uint8Array, at: number, width: Width): number {
  return bytes.subarray(at, at + width).reduceRight((high, byte) => 256 * high + byte, 0);
}

export function bytesOf(value: number, width: Width): number[] {
  return Array.from({ length: width }, (_, k) => Math.floor(value / 256 ** k) % 256);
}

const ENTRY = {
  version: 2,
  flags: 2,
  method: 2,
  time: 2,
  date: 2,
  crc: 4,
  packedSize: 4,
  size: 4,
  nameLength: 2,
  extraLength: 2,
} as const;

/** The record before each entry's name, extra fields and data. */
export const LOCAL_HEADER = new ZipRecord(0x04034b50, ENTRY);

/** The record after data whose size was not known beforehand, in its zip64 form. */
export const DESCRIPTOR = new ZipRecord(0x08074b50, { crc: 4, packedSize: 8, size: 8 });

/** The record in the directory before each entry's name, extra fields and comment. */
export const DIRECTORY_HEADER = new ZipRecord(0x02014b50, {
  madeBy: 2,
  ...ENTRY,
  commentLength: 2,
  disk: 2,
  internalAttributes: 2,
  externalAttributes: 4,
  offset: 4,
});

export const END_64 = new ZipRecord(0x06064b50, {
  restBytes: 8,
  madeBy: 2,
  version: 2,
  disk: 4,
  directoryDisk: 4,
  countOnDisk: 8,
  count: 8,
  directoryBytes: 8,
  directoryOffset: 8,
});

/** The record that points to `END_64`, if there is one. It comes just before `END`. */
export const LOCATOR = new ZipRecord(0x07064b50, { disk: 4, offset: 8, disks: 4 });

/** The last record, which only a comment follows. */
export const END = new ZipRecord(0x06054b50, {
  disk: 2,
  directoryDisk: 2,
  countOnDisk: 2,
  count: 2,
  directoryBytes: 4,
  directoryOffset: 4,
  commentLength: 2,
});
