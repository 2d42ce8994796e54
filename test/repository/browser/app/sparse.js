export { laplacian3d } from "ashlar/gallery";
export { cg } from "ashlar/sparse";
