/** How a call on disk matrices divides its memory. The planning layer works it out. */

export interface Budget {
  readonly tileSize: number;
  /** Buffers for tiles, and the size of each. */
  readonly slots: number;
  readonly slotBytes: number;
  /** How many of them are kept free, so that loads can run ahead of the tasks that need them. */
  readonly prefetch: number;
  readonly packedCopies: number;
  /** The rows of tiles, and the tiles in all, that are updated together while the rest streams past them. */
  readonly panelHeight: number;
  readonly panelTiles: number;
}
