import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { pages, root } from "./pages.js";

/** The anchors that GitHub gives a page's headings. */
function anchorsOf({ prose }) {
  const slugs = [...prose.matchAll(/^#+ (.*)$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{Nd}_ -]/gu, "")
      .replaceAll(" ", "-"),
  );
  return slugs.map((slug, i) => {
    const earlier = slugs.slice(0, i).filter((other) => other === slug).length;
    return earlier === 0 ? slug : `${slug}-${earlier}`;
  });
}

function relativeLinksOf({ path, prose }) {
  return [...prose.replace(/`[^`\n]*`/g, "").matchAll(/(?:\]\(|^\[.+\]: |(?:src|href)=")([^\s)"]+)/gm)]
    .map(([, link]) => link)
    .filter((link) => !/^[a-z]+:/.test(link))
    .map((link) => {
      const [file, anchor] = link.split("#");
      return { link, target: file === "" ? path : join(dirname(path), file), anchor };
    });
}

function resolves({ target, anchor }) {
  const page = pages.find(({ path }) => path === target);
  return anchor === undefined ? existsSync(join(root, target)) : page !== undefined && anchorsOf(page).includes(anchor);
}

test("every relative link and anchor of the manual resolves", () => {
  const broken = pages.flatMap((page) =>
    relativeLinksOf(page)
      .filter((link) => !resolves(link))
      .map(({ link }) => `${page.path}: ${link}`),
  );
  assert.deepEqual(broken, []);
});

test("the README links to every page", () => {
  const [readme, ...others] = pages;
  const linked = relativeLinksOf(readme).map(({ target }) => target);
  assert.deepEqual(
    others.map(({ path }) => path).filter((path) => !linked.includes(path)),
    [],
  );
});
