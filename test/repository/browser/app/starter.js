// A page that only starts a worker, which the bundler builds in its own way.

globalThis.app = { startWorker: () => new Worker(new URL("./worker.js", import.meta.url), { type: "module" }) };
