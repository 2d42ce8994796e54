/**
 * Stands for the exports of the module that `load` returns. An importer's namespace inherits from the proxy until it
 * first reads an export, and from then on has them all as its own.
 */
export function lazily(load: () => object): object {
  const loader = new Proxy(
    { __esModule: true },
    { get: (marks, name, exports) => Reflect.get(marks, name) ?? adopt(exports, load())[name] },
  );
  return Object.create(loader);
}

function adopt(exports: object, loaded: object): Record<PropertyKey, unknown> {
  return Object.assign(Object.setPrototypeOf(exports, {}), loaded);
}
