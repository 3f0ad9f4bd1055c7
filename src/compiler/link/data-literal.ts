/**
 * A value as one line of ASCII source, which holds in any encoding. `<` is escaped too, so that a
 * name cannot end an inline `<script>`.
 */
export const dataLiteral = (value: unknown): string =>
  JSON.stringify(value)
    .replace(/[<\u007f-\uffff]/g, (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, "0")}`)
    // In an object literal, unlike in JSON, this key would set the prototype.
    .replace(/(?<=[{,])"__proto__":/g, '["__proto__"]:');
