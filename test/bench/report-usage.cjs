// Loaded into a measured process: writes its peak memory and processor time, all threads counted, as it exits.
if (require('node:worker_threads').isMainThread) {
  process.on('exit', () => require('node:fs').writeSync(3, JSON.stringify(process.resourceUsage())));
}
