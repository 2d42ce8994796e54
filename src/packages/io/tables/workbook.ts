/** The parts of an .xlsx file that its cells depend on: sheets, shared strings and date formats (ECMA-376, part 1). */

import { describe } from "../../../matrix/arguments.js";
import { ArgumentError, formatBytes } from "../../../matrix/errors.js";
import { type ByteSource, malformed } from "../common/source.js";
import { setting } from "../common/table-options.js";
import { MOST_UNPACKED_BYTES } from "../compression/gzip.js";
import { readZipDirectory } from "../compression/zip-directory.js";
import { openZipEntry } from "../compression/zip-reader.js";
import { listNames, MOST_ROW_CHARACTERS, Strings } from "./rows.js";
import { readXml } from "./xml.js";

export interface Workbook {
  readonly sheet: ByteSource;
  readonly strings: readonly string[];
  /** For each style, whether it shows a number as a date or a time. */
  readonly isDate: readonly boolean[];
  /** The day from which dates count, in milliseconds since 1970. */
  readonly epoch: number;
}

export const WORKBOOK = "xl/workbook.xml";
/** The size limit for the list of sheets, their relations and the styles, all of which are kept in memory. */
const MOST_INDEX_BYTES = 2 ** 26;

export function openWorkbook(source: ByteSource, sheetName: string | undefined, notes: string[]): Workbook {
  const entries = new Map(readZipDirectory(source).map((entry) => [entry.name.replaceAll("\\", "/"), entry]));
  const open = (path: string, limit: number): ByteSource => {
    const entry = entries.get(path);
    if (!entry) throw malformed(source, `this is not a whole .xlsx workbook, as it lacks ${describe(path)}.`);
    if (entry.size <= limit) return openZipEntry(source, entry);
    throw malformed(source, `${path} unpacks to ${formatBytes(entry.size)}, and the limit is ${formatBytes(limit)}.`);
  };
  const { sheets, epoch } = readSheets(open(WORKBOOK, MOST_INDEX_BYTES));
  const relations = readRelations(open("xl/_rels/workbook.xml.rels", MOST_INDEX_BYTES));
  const { id } = chooseSheet(source, sheets, sheetName, notes);
  const sheet = relations.find((relation) => relation.id === id);
  if (!sheet) throw malformed(source, "the workbook does not say where its sheet is. Save it again.");
  const [strings, styles] = ["/sharedStrings", "/styles"].map((kind) => relations.find((r) => r.type.endsWith(kind)));
  return {
    sheet: open(sheet.path, MOST_UNPACKED_BYTES),
    strings: strings && entries.has(strings.path) ? readStrings(open(strings.path, MOST_UNPACKED_BYTES)) : [],
    isDate: styles && entries.has(styles.path) ? readDateStyles(open(styles.path, MOST_INDEX_BYTES)) : [],
    epoch,
  };
}

interface Sheet {
  readonly name: string;
  readonly id: string | undefined;
  readonly isHidden: boolean;
}

function readSheets(part: ByteSource): { sheets: Sheet[]; epoch: number } {
  const sheets: Sheet[] = [];
  let epoch = Date.UTC(1899, 11, 30);
  readXml(part, {
    open(tag, attributes): void {
      const { name = "", state = "visible", date1904 } = attributes;
      if (tag === "workbookPr" && (date1904 === "1" || date1904 === "true")) epoch = Date.UTC(1904, 0, 1);
      if (tag !== "sheet") return;
      const id = Object.entries(attributes).find(([key]) => key.endsWith(":id"))?.[1];
      sheets.push({ name, id, isHidden: state !== "visible" });
    },
  });
  return { sheets, epoch };
}

function chooseSheet(source: ByteSource, sheets: Sheet[], name: string | undefined, notes: string[]): Sheet {
  if (sheets.length === 0) throw malformed(source, "the workbook has no sheet.");
  const names = listNames(sheets.map((sheet) => sheet.name));
  if (name !== undefined) {
    // Excel does not tell names apart by their case.
    const named = sheets.find((sheet) => sheet.name.toLowerCase() === name.toLowerCase());
    if (named) return named;
    throw new ArgumentError(`${source.name} has no sheet ${describe(name)}. It has ${names}.`);
  }
  const first = sheets.find(({ isHidden }) => !isHidden) ?? sheets[0];
  if (sheets.length > 1) {
    notes.push(`Read the sheet ${describe(first.name)}, of ${names}. Choose another with ${setting("sheet")}.`);
  }
  return first;
}

function readRelations(part: ByteSource): { id: string; type: string; path: string }[] {
  const relations: { id: string; type: string; path: string }[] = [];
  readXml(part, {
    open(tag, { Id: id = "", Type: type = "", Target: target = "" }): void {
      if (tag === "Relationship")
        relations.push({ id, type, path: target[0] === "/" ? target.slice(1) : `xl/${target}` });
    },
  });
  return relations;
}

function readStrings(part: ByteSource): string[] {
  const strings = new Strings(`${part.name}: the workbook has too much text.`);
  let text = "";
  readXml(part, {
    close(tag, content, parent): void {
      text = withRun(part, text, tag, content, parent);
      if (tag !== "si") return;
      strings.add(text.trim());
      text = "";
    },
  });
  return strings.list;
}

/** Appends an element's content to `text` if the element is a run of that text. A phonetic guide is not one. */
export function withRun(part: ByteSource, text: string, tag: string, content: string, parent?: string): string {
  if (tag !== "t" || parent === "rPh") return text;
  if (text.length + content.length <= MOST_ROW_CHARACTERS) return text + content;
  throw malformed(part, `a cell is over ${MOST_ROW_CHARACTERS} characters long.`);
}

function readDateStyles(part: ByteSource): boolean[] {
  const custom = new Map<number, boolean>();
  const isDate: boolean[] = [];
  readXml(part, {
    open(tag, { numFmtId, formatCode = "" }, parent): void {
      const id = Number(numFmtId);
      // Quoted, escaped and bracketed parts are literal text, colours and conditions.
      if (tag === "numFmt") custom.set(id, /[dmyhs]/i.test(formatCode.replace(/"[^"]*"|[\\_*].|\[[^[\]]*\]/g, "")));
      if (parent === "cellXfs") isDate.push(custom.get(id) ?? ((id >= 14 && id <= 22) || (id >= 45 && id <= 47)));
    },
  });
  return isDate;
}
