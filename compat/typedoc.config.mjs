// The API reference: TypeDoc on the built declarations of every subpath. TypeDoc needs the compiler API that
// TypeScript 7 lacks, so it lives here, with a TypeScript of its own.

import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { Converter, ReflectionKind } from "typedoc";

const inProject = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));

const { exports } = JSON.parse(readFileSync(inProject("package.json"), "utf8"));

/** TypeDoc names a module after its file, and users know it by what they import. */
function nameModulesAsImported(app) {
  app.converter.on(Converter.EVENT_RESOLVE_BEGIN, ({ project }) => {
    for (const module of project.getChildrenByKind(ReflectionKind.Module)) {
      module.name = module.name === "ashlar" ? "ashlar" : `ashlar/${module.name}`;
    }
  });
}

export default {
  name: "Ashlar",
  entryPoints: Object.values(exports).flatMap((subpath) => (subpath.import ? [inProject(subpath.import.types)] : [])),
  tsconfig: "./tsconfig.typedoc.json",
  plugin: [nameModulesAsImported],
  out: inProject("api-reference"),
  readme: "none",
  disableSources: true,
  excludeExternals: true,
  // Types that only appear in signatures are kept out of the exports on purpose.
  validation: { notExported: false },
  treatWarningsAsErrors: true,
};
