/** Keeps a spreadsheet from running a label as a formula, by the apostrophe that marks text there. It can be undone. */

/** Also what would be read back as a comment, or trimmed. */
const RISKY = /^'*[=+\-@#%\s]/;
const SIGNED_NUMBER = /^[+-]\d+(\.\d+)?$/;

export function guard(text: string): string {
  return RISKY.test(text) && !SIGNED_NUMBER.test(text) ? `'${text}` : text;
}

export function unguard(text: string): string {
  return text[0] === "'" && RISKY.test(text) ? text.slice(1) : text;
}
