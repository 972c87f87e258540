// Preloaded into a process, to tell its peak memory in KiB.
process.on('exit', () => console.error(process.resourceUsage().maxRSS));
