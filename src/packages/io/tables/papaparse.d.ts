/** The incremental core of Papa Parse, which its published types do not describe. */

declare module "papaparse" {
  interface Step {
    data: [string[]];
    errors: unknown[];
    meta: { cursor: number };
  }

  const Papa: {
    Parser: new (config: {
      delimiter: string;
      newline: string;
      step(row: Step): void;
    }) => {
      parse(text: string, offset: number, leavesLastRow: boolean): void;
    };
  };
  export default Papa;
}
