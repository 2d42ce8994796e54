/** Replaces ../files.ts in browsers, which have no files by path. */

function refuse(): never {
  throw Object.assign(new Error("a browser has no files by path; use the parse and format functions on bytes"), {
    code: "ENOSYS",
  });
}

export const pathOfUrl = (url: URL): string => url.href;

export { refuse as checkReplaceable, refuse as replaceFile, refuse as withOpenFile };
