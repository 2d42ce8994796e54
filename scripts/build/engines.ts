/**
 * Cuts the imports from a front to its engine. The engine's entry module exports all that the front can reach, under
 * names that are unique. The front gets a facade for each module, which takes those exports from outside the build.
 */

import { type BuildOptions, build, type OnResolveResult, type Plugin, type PluginBuild } from "esbuild";
import { fromRoot, importedFile, type Modules, providing } from "./common.js";
import { sourceOf } from "./entries.js";
import { ENGINES, type EngineName, engineBehind, LIGHT_LIBRARIES } from "./front.js";

/** A module that a front imports from its engine. */
interface Crossing {
  readonly engine: EngineName;
  readonly file: string;
}

interface Export extends Crossing {
  readonly name: string;
  readonly alias: string;
}

export interface Cut {
  /** The text that exports from each engine what its front needs. */
  readonly exports: Modules;
  /** They put the facades in the place of the modules, which leaves an external import of each `lazyPathOf`. */
  readonly plugins: readonly Plugin[];
}

/** A build that is made only for what it finds out. */
const PROBE = { format: "esm", splitting: true, metafile: true, outdir: ".", write: false } as const;

export const lazyPathOf = (engine: EngineName): string => `lazy:${engine}`;

const facadeOf = ({ engine, file }: Crossing): string => `${engine}:${file}`;

export async function cutOffEngines(options: BuildOptions): Promise<Cut> {
  const crossings = await findCrossings(options);
  const all = await exportsOf(crossings, options);
  const exports: Record<string, string> = {};
  const facades: Record<string, string> = {};
  for (const engine of ENGINES) {
    const own = all.filter((item) => item.engine === engine);
    exports[engine] = own.map(({ file, name, alias }) => `export { ${name} as ${alias} } from "./${file}";`).join("\n");
    // All facades pass through one import, since each import makes a namespace object at start-up.
    facades[`shared-import:${engine}`] = `export { ${own.map(({ alias }) => alias)} } from "${lazyPathOf(engine)}";`;
    for (const crossing of crossings.filter((item) => item.engine === engine)) {
      const names = own.filter(({ file }) => file === crossing.file).map(({ name, alias }) => `${alias} as ${name}`);
      facades[facadeOf(crossing)] = `export { ${names} } from "shared-import:${engine}";`;
    }
  }
  const toFacade = intercepting((crossing, build) => build.resolve(facadeOf(crossing), { kind: "import-statement" }));
  return { exports, plugins: [providing(facades), toFacade] };
}

async function findCrossings(options: BuildOptions): Promise<Crossing[]> {
  const found = new Map<string, Crossing>();
  const noting = intercepting((crossing) => {
    found.set(facadeOf(crossing), crossing);
    return { external: true };
  });
  await build({ ...options, ...PROBE, entryPoints: LIGHT_LIBRARIES.map(sourceOf), plugins: [noting] });
  // The order of discovery varies, and the output should not.
  return [...found].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, crossing]) => crossing);
}

async function exportsOf(crossings: readonly Crossing[], options: BuildOptions): Promise<Export[]> {
  const { metafile } = await build({
    ...options,
    ...PROBE,
    entryPoints: crossings.map(({ file }, number) => ({ in: file, out: String(number) })),
  });
  return crossings.flatMap((crossing, number) =>
    metafile.outputs[`${number}.js`].exports.map((name) => ({ ...crossing, name, alias: `${name}$${number}` })),
  );
}

function intercepting(
  onCrossing: (crossing: Crossing, build: PluginBuild) => OnResolveResult | Promise<OnResolveResult>,
): Plugin {
  return {
    name: "engines",
    setup(build): void {
      build.onResolve({ filter: /^\./ }, (request) => {
        const file = importedFile(request);
        const engine = engineBehind(fromRoot(request.importer));
        return engine && !engineBehind(file) ? onCrossing({ engine, file }, build) : undefined;
      });
    },
  };
}
