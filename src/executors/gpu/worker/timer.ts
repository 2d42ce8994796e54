/**
 * Times one device for a trace. WebGPU tells only when a whole submission has ended, so that time is divided among its
 * dispatches in proportion to their work.
 */

import { now } from "../../tracing/recording.js";
import { writeLog } from "../log.js";
import { TRANSFERS } from "../protocol.js";

export class DeviceTimer {
  private dispatches: { id: number; tasks: number; weight: number }[] = [];
  private lastEnd = 0;

  constructor(
    private readonly log: Float64Array,
    private readonly device: number,
  ) {}

  /** Starts timing a transfer, and returns the function to call when it has ended. */
  transfer(way: keyof typeof TRANSFERS, bytes: number): () => void {
    const start = now();
    return () => writeLog(this.log, this.device, TRANSFERS[way], start, now(), bytes);
  }

  dispatch(id: number, tasks: number, work: number): void {
    this.dispatches.push({ id, tasks, weight: work + 1 });
  }

  /** Starts timing a submission, and returns the function to call when it has ended. */
  submit(): () => void {
    const [dispatches, submitted] = [this.dispatches.splice(0), now()];
    return () => {
      let start = Math.max(submitted, this.lastEnd);
      this.lastEnd = now();
      const unit = (this.lastEnd - start) / dispatches.reduce((sum, { weight }) => sum + weight, 0);
      for (const { id, tasks, weight } of dispatches) {
        const end = Math.min(start + unit * weight, this.lastEnd);
        writeLog(this.log, this.device, id, start, end, tasks);
        start = end;
      }
    };
  }
}
