export { eigh } from "ashlar";
