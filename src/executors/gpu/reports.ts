/** What callers learn of the GPU. */

export interface GpuStats {
  /** Batches of tasks that the devices have run, and the command buffers that held them. */
  dispatches: number;
  submits: number;
  bytesToDevice: number;
  bytesToHost: number;
  /** The times that the host has waited for data from a device. */
  readBacks: number;
  /** The most memory that one device has had allocated. */
  peakBytes: number;
  /** The arithmetic that calls with `target: "gpu"` have done on the devices, and on the processor. */
  flops: number;
  hostFlops: number;
}

export interface GpuAdapter {
  name: string;
  /** The adapter emulates a GPU on the processor, so its speed says nothing about real GPUs. */
  isSoftware: boolean;
}
