/** Gives each signal one listener however many calls share it, since Node warns of more than ten. */

const watchers = new WeakMap<AbortSignal, Set<() => void>>();

function onAbort({ target }: Event): void {
  for (const watcher of watchers.get(target as AbortSignal) ?? []) watcher();
}

/** Returns a function that ends the watch. */
export function watch(signal: AbortSignal, watcher: () => void): () => void {
  const all = (watchers.get(signal) ?? new Set()).add(watcher);
  watchers.set(signal, all);
  if (all.size === 1) signal.addEventListener("abort", onAbort);
  return () => {
    all.delete(watcher);
    if (all.size === 0) signal.removeEventListener("abort", onAbort);
  };
}
