// Serves a directory on the loopback interface.

import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { join } from "node:path";
import { json } from "node:stream/consumers";

const ISOLATION = { "Cross-Origin-Opener-Policy": "same-origin", "Cross-Origin-Embedder-Policy": "require-corp" };

/**
 * Beside NAME.js there is a page NAME.html that loads it. `violations` gathers the directives that `policy` enforced,
 * and `scripts` the text of each script that was asked for. `vet` sees that text first, and may delay it, or throw to
 * refuse it.
 */
export async function serve(root, { isIsolated, policy, vet }) {
  const violations = [];
  const scripts = new Map();
  async function scriptAt(path) {
    const text = await readFile(join(root, path), "utf8");
    scripts.set(path, text);
    await vet?.(text);
    return text;
  }
  const headers = {
    ...(isIsolated && ISOLATION),
    ...(policy && { "Content-Security-Policy": `${policy}; report-uri /violation` }),
  };
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url, "http://127.0.0.1");
    const send = (status, type, body) => response.writeHead(status, { ...headers, "Content-Type": type }).end(body);
    try {
      if (pathname === "/violation") violations.push((await json(request))["csp-report"]["effective-directive"]);
      if (pathname.endsWith(".js")) send(200, "text/javascript", await scriptAt(pathname));
      else if (pathname.endsWith(".html")) send(200, "text/html", pageOf(pathname.replace(/html$/, "js")));
      else send(204, "text/plain");
    } catch {
      send(404, "text/plain");
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    origin: `http://127.0.0.1:${server.address().port}`,
    violations,
    scripts,
    close: () => server.close().closeAllConnections(),
  };
}

const pageOf = (script) => `<!doctype html><script type="module" src="${script}"></script>`;
