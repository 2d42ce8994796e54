export { matmul } from "ashlar/async";
