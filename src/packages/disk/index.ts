/** The public interface of `ashlar/disk`. */

export type { DiskTraffic } from "../../executors/disk/traffic.js";
export { DiskMatrix, diskTraffic } from "./disk-matrix.js";
export type { DiskOptions } from "./settings.js";
