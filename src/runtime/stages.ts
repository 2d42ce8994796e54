/** Lets the benchmark time the stages of a routine. While it listens, each stage waits for its tasks before it ends. */
export const stageListener: { current?: (stage: string) => void } = {};
