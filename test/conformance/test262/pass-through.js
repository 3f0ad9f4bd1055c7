export default { around: (jp, proceed) => proceed() };
