/** The public interface of `ashlar/io`. */

export { formatTimeline } from "../runtime/tracing/timeline.js";
export { type LoadOptions, load, loadArrays, loadSparse, loadTable, save } from "./files.js";
export { parseMatrixMarket } from "./matrix-market-reader.js";
export { formatMatrixMarket, type MatrixMarketOptions } from "./matrix-market-writer.js";
export { parseNpy } from "./npy-reader.js";
export { formatNpy } from "./npy-writer.js";
export { parseNpz } from "./npz-reader.js";
export { formatNpz, type NamedArrays, type NpzOptions } from "./npz-writer.js";
export type { ParseOptions } from "./source.js";
export { parseSparse } from "./sparse-bytes.js";
export { type FormatTableOptions, formatTable, parseTable } from "./table-bytes.js";
export type { Table, TableLike, TableOptions } from "./tables/options.js";
