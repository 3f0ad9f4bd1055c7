/** What the compiler loads once a rule or an annotation asks for an aspect. */
export { planAspects } from "./plan-aspects.js";
export { weaveWithAspects } from "./weave-aspects.js";
