/** Counts the entries that routines move to and from files. */

export interface DiskTraffic {
  bytesRead: number;
  bytesWritten: number;
}

/** The totals over all calls from this thread. */
export const traffic: DiskTraffic = { bytesRead: 0, bytesWritten: 0 };
