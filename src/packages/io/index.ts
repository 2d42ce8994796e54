/** The public interface of `ashlar/io`. */

export { formatTimeline } from "../../executors/tracing/timeline.js";
export type { ParseOptions } from "./common/source.js";
export type { Table, TableLike, TableOptions } from "./common/table-options.js";
export { type LoadOptions, load, loadArrays, loadSparse, loadTable, save } from "./files.js";
export { parseMatrixMarket } from "./matrix-market/reader.js";
export { formatMatrixMarket, type MatrixMarketOptions } from "./matrix-market/writer.js";
export { parseNpy } from "./numpy/npy-reader.js";
export { formatNpy } from "./numpy/npy-writer.js";
export { parseNpz } from "./numpy/npz-reader.js";
export { formatNpz, type NamedArrays, type NpzOptions } from "./numpy/npz-writer.js";
export { parseSparse } from "./sparse-bytes.js";
export { type FormatTableOptions, formatTable, parseTable } from "./table-bytes.js";
