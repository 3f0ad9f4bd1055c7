const code = require("node:fs").readFileSync(process.argv[2], "utf8");
require("acorn").parse(code, { ecmaVersion: "latest" });
