/**
 * Stands for `import.meta.url` in CommonJS. An application's bundle may be an ES module, which has no `__filename`, and
 * Turbopack, the bundler of Next.js, makes up a name under /ROOT. The main script is then the best place from which to
 * look for koffi.
 */
const ownFile = typeof __filename === "string" && !__filename.startsWith("/ROOT/") ? __filename : process.argv[1];

export { ownFile as "import.meta.url" };
