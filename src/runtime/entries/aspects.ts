export { attach } from "../aspects/attach.js";
