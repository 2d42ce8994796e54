/** Judges today's surface against the frozen record of each release, and against the checked-in report. */

import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { compareCommandLines } from "./compare-command-line.js";
import { compareLibraries } from "./compare-library.js";
import { formatSurface, readReleases, readText, type Surface } from "./record.js";

/** An entry of accepted.json: a change that a reviewer has found compatible where the compiler could not. */
interface Accepted {
  readonly release: string;
  readonly declaration: string;
  /** It stands for the reviewed text of the declaration, so that a further change needs a further review. */
  readonly fingerprint: string;
  readonly reason: string;
}

/** Returns a message for each change that may break a program, and for each accepted change that is out of date. */
export function findBreaks(folder: string, today: Surface): string[] {
  const accepted = JSON.parse(readText(join(folder, "accepted.json"))) as Accepted[];
  const unused = new Set(accepted);
  const breaks = [...readReleases(folder)].flatMap(([release, released]) => {
    const library = compareLibraries(released, today).flatMap(({ message, reviewable: declaration }) => {
      if (!declaration) return [message];
      const text = today.declarations.get(declaration) as string;
      const fingerprint = createHash("sha256").update(text).digest("hex").slice(0, 12);
      const entry = accepted.find(
        (each) =>
          each.release === release &&
          each.declaration === declaration &&
          each.fingerprint === fingerprint &&
          each.reason,
      );
      if (entry) {
        unused.delete(entry);
        return [];
      }
      const template = JSON.stringify({ release, declaration, fingerprint, reason: "" });
      return [
        `${message}\n  The compiler cannot prove that released programs survive this. If they do, add this entry to ` +
          `accepted.json, with the reason:\n  ${template}`,
      ];
    });
    const commandLine = compareCommandLines(released.commandLine, today.commandLine);
    return [...library, ...commandLine].map((message) => `Since ${release}: ${message}`);
  });
  const outdated = [...unused].map(
    ({ declaration }) => `The entry of accepted.json for ${declaration} has no reason, or matches no change.`,
  );
  return [...breaks, ...outdated];
}

/** Returns a message for each file of the report that is not what `npm run surface` would write. */
export function findStale(folder: string, today: Surface): string[] {
  return Object.entries(formatSurface(today))
    .map(([name, text]) => [join(folder, name), text])
    .filter(([path, text]) => !existsSync(path) || readText(path) !== text)
    .map(
      ([path]) => `${path} is out of date. Run npm run surface, and commit it if the change is to be public for good.`,
    );
}
