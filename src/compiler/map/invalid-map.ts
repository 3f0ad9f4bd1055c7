/** A map breaks the format. The message ends the sentence "The source map is not valid: …". */
export class InvalidMap extends Error {}
