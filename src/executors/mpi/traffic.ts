/** Counts the entries that routines move between ranks. */

/** What one rank has sent and received of matrices' entries. */
export interface Traffic {
  bytesSent: number;
  bytesReceived: number;
  messagesSent: number;
  messagesReceived: number;
  /** The sparse routines' numbers of sums over all ranks, and of halo exchanges with neighbours. */
  reductions: number;
  haloExchanges: number;
}

export function noTraffic(): Traffic {
  return { bytesSent: 0, bytesReceived: 0, messagesSent: 0, messagesReceived: 0, reductions: 0, haloExchanges: 0 };
}
