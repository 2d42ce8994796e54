/** How a call on disk matrices divides its memory. The planning layer works it out. */

export interface Budget {
  readonly tileSize: number;
  /** The number of buffers for tiles, and the size of each. */
  readonly slots: number;
  readonly slotBytes: number;
  /** How many slots are kept free, so that loads can run ahead of the tasks that need them. */
  readonly prefetch: number;
  readonly packedCopies: number;
  /**
   * The size of the panel that stays in memory while the rest streams past it: its rows of tiles, and its tiles in all.
   */
  readonly panelHeight: number;
  readonly panelTiles: number;
}
