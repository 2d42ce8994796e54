/** Streams the XML in a workbook, within bounds that its parser does not set. */

import { SaxesParser } from "saxes";
import { type ByteSource, malformed } from "../common/source.js";
import { decodeText } from "../text/encoding.js";
import { MOST_ROW_CHARACTERS } from "./rows.js";

export type Attributes = Readonly<Record<string, string | undefined>>;

/** Names come without their prefixes, which differ between writers. */
export interface XmlVisitor {
  open?(name: string, attributes: Attributes, parent: string | undefined): void;
  /** @param text What stands between the last tag and this one. */
  close?(name: string, text: string, parent: string | undefined): void;
}

const MOST_DEPTH = 64;

/** Pauses after each piece of the text, so that the caller can pass on what the visitor found. */
export function* walkXml(source: ByteSource, visitor: XmlVisitor): Generator<void> {
  const parser = new SaxesParser();
  const path: string[] = [];
  let [text, sinceTag] = ["", 0];
  parser.on("error", ({ message }) => {
    throw malformed(source, `the XML is damaged at ${message} Save the workbook again.`);
  });
  parser.on("opentag", ({ name, attributes }) => {
    const local = name.slice(name.indexOf(":") + 1);
    visitor.open?.(local, attributes as Attributes, path.at(-1));
    if (path.push(local) > MOST_DEPTH) throw malformed(source, `the XML is nested more than ${MOST_DEPTH} deep.`);
    [text, sinceTag] = ["", 0];
  });
  for (const event of ["text", "cdata"] as const) parser.on(event, (more) => (text += more));
  parser.on("closetag", () => {
    const name = path.pop() as string;
    visitor.close?.(name, text, path.at(-1));
    [text, sinceTag] = ["", 0];
  });
  for (const piece of decodeText(source, "utf-8", [])) {
    sinceTag += piece.length;
    if (sinceTag > MOST_ROW_CHARACTERS)
      throw malformed(source, `a text is over ${MOST_ROW_CHARACTERS} characters long.`);
    parser.write(piece);
    yield;
  }
  parser.close();
}

export function readXml(source: ByteSource, visitor: XmlVisitor): void {
  for (const _ of walkXml(source, visitor));
}
