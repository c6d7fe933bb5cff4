// Loaded before dotmgr, to leave what its process used beside the scratch home.
process.on("exit", () => {
  require("node:fs").writeFileSync(`${process.env.HOME}.usage`, JSON.stringify(process.resourceUsage()));
});
