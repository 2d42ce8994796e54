/** The bytes that text readers compare with. The bundler inlines an enum's members, as it would not a constant. */

export enum Ascii {
  Tab = 0x09,
  LF = 0x0a,
  FormFeed = 0x0c,
  CR = 0x0d,
  Space = 0x20,
  Percent = 0x25,
  Plus = 0x2b,
  Minus = 0x2d,
  Point = 0x2e,
  Zero = 0x30,
  Nine = 0x39,
  LowerD = 0x64,
  LowerE = 0x65,
}

export function isDigit(byte: number): boolean {
  return byte >= Ascii.Zero && byte <= Ascii.Nine;
}

export function isBlank(byte: number): boolean {
  return byte === Ascii.Space || byte === Ascii.Tab || byte === Ascii.FormFeed;
}

export function isLineEnd(byte: number): boolean {
  return byte === Ascii.LF || byte === Ascii.CR;
}

export function endsWord(byte: number): boolean {
  return isBlank(byte) || isLineEnd(byte);
}
