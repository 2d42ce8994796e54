/**
 * Recognizes the declarations that have only been renamed since a release. No program sees the name that a declaration
 * has in the sources, so the report keeps the released one. A wrong match hides nothing, since the texts are compared.
 */

import { rename } from "./compiler.js";
import { HEAD, type Library } from "./record.js";

/** A declaration whose name only one of two libraries has, described without any such name. */
interface Stranger {
  readonly name: string;
  /** Its words are sorted, since the order of members and of unions follows the names. */
  readonly words: string;
  /** Its exports and the lines that mention it, which tell equal texts such as unique symbols apart. */
  readonly users: string;
}

/** Returns the released name for each of today's names that has replaced one. */
export function findRenames(released: Library, today: Library): Map<string, string> {
  const [lost, gained] = [strangers(released, today), strangers(today, released)];
  const renames = new Map<string, string>();
  for (const mustShareUsers of [true, false]) {
    for (const old of lost.filter(({ name }) => ![...renames.values()].includes(name))) {
      const match = gained.find(
        ({ name, words, users }) =>
          !renames.has(name) && words === old.words && (!mustShareUsers || users === old.users),
      );
      if (match) renames.set(match.name, old.name);
    }
  }
  return renames;
}

function strangers({ declarations, exports }: Library, other: Library): Stranger[] {
  const names = [...declarations.keys()].filter((name) => !other.declarations.has(name));
  const blanks = new Map(names.map((name) => [name, "_"]));
  const wordsOf = (text: string): string =>
    (rename(text.replace(HEAD, "$1_"), blanks).match(/[\w$]+|\S/g) ?? []).sort().join(" ");
  return names.map((name) => {
    const keys = [...exports].filter(([, { declaration }]) => declaration === name).map(([key]) => key);
    const blank = new Map([[name, "_"]]);
    const mentions = [...declarations.values()]
      .flatMap((text) => text.split("\n"))
      .filter((line) => rename(line, blank) !== line)
      .map(wordsOf);
    return { name, words: wordsOf(declarations.get(name) as string), users: [...keys, ...mentions].sort().join("\n") };
  });
}
