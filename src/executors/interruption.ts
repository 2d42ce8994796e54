/** If set, is called between the tasks of every call on this thread, and throws to stop it. */
export const interruption: { check?: () => void } = {};
