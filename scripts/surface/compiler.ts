/** Opens declaration files with TypeScript's compiler. */

import { API, type Program } from "typescript/sync";

/** The declarations name `URL` and `AbortSignal`, which are in the library of web workers. */
const LIBRARIES = ["lib.es2023.d.ts", "lib.es2024.sharedmemory.d.ts", "lib.webworker.d.ts"];

/** The compiler is a process of its own, so its nodes, symbols and types are valid only inside `use`. */
export function withProgram<T>(files: readonly string[], use: (program: Program) => T): T {
  const api = new API({ cwd: process.cwd() });
  try {
    return use(api.createProgram(files, { strict: true, lib: LIBRARIES, types: [] }));
  } finally {
    api.close();
  }
}

/** Replaces names in the text of a type. Strings and the names of members and parameters stay as they are. */
export function rename(text: string, names: ReadonlyMap<string, string>): string {
  return text.replace(/"[^"]*"|[\w$]+(?:\??:)?/g, (word) => names.get(word) ?? word);
}
