/**
 * Stands for the exports of the module that `load` returns. An importer's namespace inherits from a proxy until an
 * export is first read, and from then on from the module itself.
 */
export function lazily(load: () => object): object {
  const get = (_: object, name: PropertyKey, namespace: object): unknown =>
    // esbuild asks for this mark as it imports.
    name === "__esModule" || Object.setPrototypeOf(namespace, load())[name];
  return Object.create(new Proxy({}, { get }));
}
