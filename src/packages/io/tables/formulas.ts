/**
 * Keeps a spreadsheet from running a label as a formula, by the apostrophe that marks text there. The reader removes it
 * again.
 */

/** Matches text that a spreadsheet would run as a formula, and text that would be read back as a comment or trimmed. */
const RISKY = /^'*[=+\-@#%\s]/;
const SIGNED_NUMBER = /^[+-]\d+(\.\d+)?$/;

export function guard(text: string): string {
  return RISKY.test(text) && !SIGNED_NUMBER.test(text) ? `'${text}` : text;
}

export function unguard(text: string): string {
  return text[0] === "'" && RISKY.test(text) ? text.slice(1) : text;
}
