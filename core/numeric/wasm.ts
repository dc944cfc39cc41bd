const PAGE_BYTES = 2 ** 16;

/**
 * From a module in base64 to a function that gives this thread's one instance of it, with at least so many bytes of
 * memory. Growing the memory detaches earlier views of it. `host` has the functions that the module imports.
 */
export function loader<Exports extends { memory: WebAssembly.Memory }>(
  base64: string,
  host: WebAssembly.ModuleImports = {},
): (bytes: number) => Exports {
  let instance: Exports | undefined;
  return (bytes) => {
    instance ??= new WebAssembly.Instance(
      new WebAssembly.Module(Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))),
      { host },
    ).exports as unknown as Exports;
    const lacking = bytes - instance.memory.buffer.byteLength;
    if (lacking > 0) instance.memory.grow(Math.ceil(lacking / PAGE_BYTES));
    return instance;
  };
}
