if (require("node:worker_threads").isMainThread) {
  process.on("exit", () => console.log(process.resourceUsage().maxRSS / 1024));
}
