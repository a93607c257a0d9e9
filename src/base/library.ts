// Some libraries take longer to load than a command takes to answer, and most runs never call them.
import { createRequire } from 'node:module';
import { once } from './once.js';

const require = createRequire(import.meta.url);

/** Loads a CommonJS library when it is first asked for. */
export const libraryOnFirstUse = (name: string): (() => unknown) => once(() => require(name) as object);

/** The same for an ES module. Node 22 before 22.12 cannot load one in the middle of a call, and so loads it now. */
export async function moduleOnFirstUse(name: string): Promise<() => unknown> {
  if (process.features.require_module) return libraryOnFirstUse(name);
  const loaded: unknown = await import(name);
  return () => loaded;
}
