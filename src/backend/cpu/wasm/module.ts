/** The binary format of a module whose functions work on one shared memory. */
import { type Code, TYPE, unsigned, type ValueType } from "./instructions.ts";
import type { Routine } from "./routine.ts";

export const PAGE_BYTES = 65_536;
export const MOST_PAGES = 65_536;

export interface ModuleParts {
  /** Functions from `arity` doubles to one. Calls number them first, and the routines after them. */
  readonly imports?: readonly { readonly name: string; readonly arity: number }[];
  readonly routines: readonly Routine[];
  readonly exports: Readonly<Record<string, Routine>>;
}

const HEADER = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const SECTION = { types: 1, imports: 2, functions: 3, exports: 7, code: 10 } as const;
const SHARED_MEMORY: Code = [0x02, 0x03, 0, unsigned(MOST_PAGES)];

function flatten(code: Code): Buffer {
  const bytes: number[] = [];
  const visit = (items: readonly Code[]): void => {
    for (let i = 0; i < items.length; i++) {
      const item = items[i];
      if (typeof item === "number") bytes.push(item);
      else visit(item);
    }
  };
  visit([code]);
  return Buffer.from(bytes);
}

const list = (items: readonly Code[]): Code => [unsigned(items.length), items];
const text = (name: string): Code => list([...Buffer.from(name)]);
const sized = (bytes: Buffer): Buffer => Buffer.concat([flatten(unsigned(bytes.length)), bytes]);

function section(id: number, items: readonly Buffer[]): Buffer {
  return Buffer.concat([flatten(id), sized(Buffer.concat([flatten(unsigned(items.length)), ...items]))]);
}

function signature(parameters: readonly ValueType[], results: readonly ValueType[]): Code {
  return [0x60, list(parameters.map((type) => TYPE[type])), list(results.map((type) => TYPE[type]))];
}

function body({ localTypes, statements }: Routine): Buffer {
  return sized(flatten([list(localTypes.map((type) => [1, TYPE[type]])), statements, 0x0b]));
}

/** Everything is imported from `host`, the memory as `host.memory`. Each function has a type of its own. */
export function compileModule({ imports = [], routines, exports }: ModuleParts): WebAssembly.Module {
  const indexOf = (routine: Routine): Code => unsigned(imports.length + routines.indexOf(routine));
  const types = [
    ...imports.map(({ arity }) => signature(new Array(arity).fill("f64"), ["f64"])),
    ...routines.map((routine) => signature(routine.parameterTypes, routine.resultTypes)),
  ];
  const imported = imports.map(({ name }, index) => [text("host"), text(name), 0x00, unsigned(index)]);
  const exported = Object.entries(exports).map(([name, routine]) => [text(name), 0x00, indexOf(routine)]);
  const bytes = Buffer.concat([
    flatten(HEADER),
    section(SECTION.types, types.map(flatten)),
    section(SECTION.imports, [...imported, [text("host"), text("memory"), SHARED_MEMORY]].map(flatten)),
    section(SECTION.functions, routines.map(indexOf).map(flatten)),
    section(SECTION.exports, exported.map(flatten)),
    section(SECTION.code, routines.map(body)),
  ]);
  return new WebAssembly.Module(bytes);
}

export function createMemory(): WebAssembly.Memory {
  try {
    return new WebAssembly.Memory({ initial: 1, maximum: MOST_PAGES, shared: true });
  } catch (cause) {
    const advice = "under a limit on virtual memory (ulimit -v), set NODE_OPTIONS=--disable-wasm-trap-handler";
    throw new Error(`cannot reserve addresses for WebAssembly; ${advice}`, { cause });
  }
}

export function instantiate<Exports>(module: WebAssembly.Module, host: WebAssembly.ModuleImports): Exports {
  return new WebAssembly.Instance(module, { host }).exports as Exports;
}
