/** The text of a worker's program, which scripts/build provides. A browser gets a promise of the helpers' core. */
export default function source(): string;
