import fc from "fast-check";

/**
 * Random programs of nested functions. Each function's first statement is `begin(n)`, and its
 * parameter `from` names the call that calls it, so a run can say what its trace should be.
 */
const KINDS = {
  declaration: { define: (name, body) => `function ${name}(from) {${body}}` },
  expression: { define: (name, body) => `var ${name} = function (from) {${body}}` },
  arrow: { define: (name, body) => `var ${name} = from => {${body}}` },
  method: { define: (name, body) => `var ${name} = { m(from) {${body}} }.m` },
  static: { define: (name, body) => `var ${name} = class { static m(from) {${body}} }.m` },
  async: { async: true, define: (name, body) => `async function ${name}(from) {${body}}` },
  asyncArrow: { async: true, define: (name, body) => `var ${name} = async (from) => {${body}}` },
  generator: { generator: true, define: (name, body) => `function* ${name}(from) {${body}}` },
  asyncGenerator: {
    async: true,
    generator: true,
    define: (name, body) => `async function* ${name}(from) {${body}}`,
  },
};

const SIMPLE = [
  "log",
  "return",
  "bareReturn",
  "throw",
  "pause",
  "reject",
  "hoist",
  "break",
  "paren",
];

const { block } = fc.letrec((tie) => ({
  block: fc.array(tie("statement"), { maxLength: 4 }),
  statement: fc.record({
    end: fc.constantFrom(";", "\n", " // comment\n"),
    variant: fc.nat(3),
    what: fc.oneof(
      { maxDepth: 4, depthSize: "large" },
      { weight: 3, arbitrary: fc.record({ type: fc.constantFrom(...SIMPLE) }) },
      { weight: 3, arbitrary: tie("call") },
      fc.record({
        type: fc.constant("try"),
        parts: fc.tuple(tie("block"), tie("block"), tie("block")),
      }),
      fc.record({ type: fc.constant("loop"), body: tie("block") }),
    ),
  }),
  call: fc.record({
    type: fc.constant("call"),
    kind: fc.constantFrom(...Object.keys(KINDS)),
    body: tie("block"),
  }),
}));

function print(statements) {
  let count = 0;
  const printBlock = (list, scope) =>
    list.map((item) => printStatement(item, scope) + item.end).join("");

  function use(call, { async, generator }, scope, variant) {
    if (generator && scope.generator && variant === 0 && (scope.async || !async))
      return `yield* ${call}`;
    if (generator && async && !scope.async) return `${call}.next().then(log, log)`;
    if (generator) {
      const body = variant === 1 ? "{ log(item); break }" : "log(item)";
      return `for ${async ? "await " : ""}(var item of ${call}) ${body}`;
    }
    if (async) return scope.async && variant > 1 ? `log(await ${call})` : `${call}.then(log, log)`;
    return variant === 0 ? `return ${call}` : `log(${call})`;
  }

  function printStatement({ what, variant }, scope) {
    const n = ++count;
    const pick = (...choices) => choices[variant % choices.length];
    switch (what.type) {
      case "log":
        return `log(${n}), ticks++`;
      case "paren":
        return `ticks++\n(log)(${n})`;
      case "return":
        return pick(`return ${n}`, `return(${n})`, `return log(0), ticks++`, `return"${n}"`);
      case "bareReturn":
        return "return";
      case "throw":
        return `throw ${n}`;
      case "break":
        return scope.inLoop ? pick("break", "continue") : `log(${n})`;
      case "hoist":
        return pick("var h", "function h() {}", "log(typeof h)", "{ function h() {} }").replace(
          /^var h$/,
          scope.inBlock ? "h = 1" : "var h = 1",
        );
      case "pause":
        if (scope.generator && (variant < 2 || !scope.async))
          return pick("yield", `log(yield ${n})`);
        return scope.async ? pick("await ticks++", `log(await ${n})`) : `log(${n})`;
      case "reject":
        return scope.async ? `await Promise.reject(${n})` : `log(${n})`;
      case "loop":
        return `for (let i = 0; i < 2; i++) {${printBlock(what.body, { ...scope, inLoop: true, inBlock: true })}}`;
      case "try": {
        const [body, handler, finalizer] = what.parts.map((part) =>
          printBlock(part, { ...scope, inBlock: true }),
        );
        const [onThrow, always] = [`catch (e) {log(e);${handler}}`, `finally {${finalizer}}`];
        return `try {${body}} ${pick(onThrow, always, onThrow + always)}`;
      }
      case "call": {
        const kind = KINDS[what.kind];
        const body = `var self = begin(from);${printBlock(what.body, kind)}`;
        return `${kind.define(`f${n}`, body)};${use(`f${n}(self)`, kind, scope, variant)}`;
      }
    }
  }

  return `var ticks = 0;\nasync function main(from) {var self = begin(from);${printBlock(statements, KINDS.async)}}\nmain(null).then(log, log)`;
}

export const programs = block.map(print);
