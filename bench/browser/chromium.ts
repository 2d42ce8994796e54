/** Bundles the contestants and opens their page in Chromium, cross-origin isolated, by the means that the tests use. */

import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import type { Outcome, Request } from "./protocol.js";

interface Page {
  goto(url: string): Promise<unknown>;
  evaluate<T>(expression: string): Promise<T>;
}

interface Compat {
  tool(path: string): string;
  needsChromium(): { skip?: string };
  launchChromium(): Promise<{ version(): string; newPage(): Promise<Page>; close(): Promise<void> }>;
}

interface Serving {
  serve(root: string, options: { isIsolated: boolean }): Promise<{ origin: string; close(): void }>;
}

export interface Session {
  readonly version: string;
  readonly cores: number;
  /** See page.ts. */
  time(contestant: string, request: Request, limitSeconds: number): Promise<Outcome>;
}

export async function withChromium(
  contestants: readonly string[],
  body: (session: Session) => Promise<void>,
): Promise<void> {
  const { tool, needsChromium, launchChromium }: Compat = await import(
    import.meta.resolve("../../test/support/compat.js")
  );
  const { serve }: Serving = await import(import.meta.resolve("../../test/repository/browser/server.js"));
  const { skip } = needsChromium();
  if (skip) throw new Error(`The comparison in a browser ${skip}.`);

  const outdir = mkdtempSync(join(tmpdir(), "ashlar-bench-"));
  const server = await serve(outdir, { isIsolated: true });
  const browser = await launchChromium();
  try {
    await build({
      entryPoints: ["page", ...contestants].map((name) => fileURLToPath(new URL(`${name}.ts`, import.meta.url))),
      nodePaths: [tool("")],
      // numpy-ts names them for reading files.
      external: ["node:*"],
      bundle: true,
      format: "esm",
      outdir,
    });
    const page = await browser.newPage();
    await page.goto(`${server.origin}/page.html`);
    await body({
      version: browser.version(),
      cores: await page.evaluate("navigator.hardwareConcurrency"),
      time: (...args) => page.evaluate(`import("/page.js").then(({ time }) => time(...${JSON.stringify(args)}))`),
    });
  } finally {
    await browser.close();
    server.close();
    rmSync(outdir, { recursive: true });
  }
}
