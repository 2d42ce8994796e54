/** Finds what a released command line took and today's does not. */

import type { CommandLine, Traits } from "./record.js";

/** These traits forbid calls, so they may shrink and not grow. All others allow calls, and may grow and not shrink. */
const RESTRICTIONS = ["required", "conflicts"];

/** These traits are wording, which the report shows and no call depends on. */
const WORDING = ["name", "default in help"];

export function compareCommandLines(released: CommandLine, today: CommandLine): string[] {
  const changed = [...released].flatMap(([subject, before]) => {
    const now = today.get(subject);
    if (!now) return [`${subject} is gone.`];
    const isReleased = (trait: string, item: string): boolean =>
      trait !== "conflicts" || released.has(`${commandOf(subject)} ${item}`);
    const gained = RESTRICTIONS.flatMap((trait) =>
      missing(now, before, trait)
        .filter((item) => isReleased(trait, item))
        .map((item) => `${subject} has gained "${trait}: ${item}".`),
    );
    const isOpen = now.accepts?.includes("any text");
    const lost = Object.keys(before)
      .filter((trait) => ![...RESTRICTIONS, ...WORDING, ...(isOpen ? ["accepts", "choices"] : [])].includes(trait))
      .flatMap((trait) => missing(before, now, trait).map((item) => `${subject} has lost "${trait}: ${item}".`));
    return [...lost, ...gained];
  });
  const demanded = [...today]
    .filter(([subject, { required }]) => required && !released.has(subject) && released.has(commandOf(subject)))
    .map(([subject]) => `${subject} is new and required.`);
  return [...changed, ...demanded];
}

function commandOf(subject: string): string {
  return subject.slice(0, subject.lastIndexOf(" "));
}

function missing(from: Traits, within: Traits, trait: string): string[] {
  return (from[trait] ?? []).filter((item) => !within[trait]?.includes(item));
}
