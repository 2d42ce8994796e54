// Shows, without any timing, that a browser's helper threads run tasks.

/** Runs in a worker. While it has helpers, it then takes no task itself, so a call that ends was all their work. */
function leaveTasksToHelpers() {
  const helpers = new Map();
  const running = new Set();
  const turns = { declined: 0, taken: 0 };
  globalThis.Worker = class extends Worker {
    constructor(...args) {
      super(...args);
      this.addEventListener("message", () => helpers.has(this) && running.add(this));
      const settled = ["message", "error"].map(
        (type) => new Promise((resolve) => this.addEventListener(type, resolve)),
      );
      helpers.set(this, Promise.race(settled));
    }

    terminate() {
      helpers.delete(this);
      running.delete(this);
      super.terminate();
    }
  };
  // A bundle hides the class Graph, but its constructor sets this property.
  Object.defineProperty(Object.prototype, "onStall", {
    set(value) {
      Object.defineProperty(this, "onStall", { value });
      const { runNext } = this;
      this.runNext = (...args) => {
        const isDeclined = running.size > 0;
        turns[isDeclined ? "declined" : "taken"]++;
        return !isDeclined && runNext.apply(this, args);
      };
    },
  });
  globalThis.watch = { helpers, turns };
}

/** For a worker that has started no helper yet. */
export async function watchHelpers(worker) {
  await worker.evaluate(leaveTasksToHelpers);
  return {
    /** Waits until each helper runs or has failed, and counts anew from there. Gives the number of helpers. */
    settle: () =>
      worker.evaluate(async () => {
        // Their program may have to be fetched first.
        for (let naps = 0; naps < 2000 && watch.helpers.size === 0; naps++) {
          await new Promise((resolve) => setTimeout(resolve, 5));
        }
        await Promise.all(watch.helpers.values());
        Object.assign(watch.turns, { declined: 0, taken: 0 });
        return watch.helpers.size;
      }),
    didAllTasks: () => worker.evaluate(() => watch.turns.declined > 0 && watch.turns.taken === 0),
  };
}
