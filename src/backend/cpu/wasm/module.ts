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

function flatten(code: Code, bytes: number[] = []): number[] {
  if (typeof code === "number") bytes.push(code);
  else for (let i = 0; i < code.length; i++) flatten(code[i], bytes);
  return bytes;
}

const list = (items: readonly Code[]): Code => [unsigned(items.length), items];
const sized = (code: Code): Code => list(flatten(code));
const text = (name: string): Code => list([...Buffer.from(name)]);
const section = (id: number, items: readonly Code[]): Code => [id, sized(list(items))];

function signature(parameters: readonly ValueType[], results: readonly ValueType[]): Code {
  return [0x60, list(parameters.map((type) => TYPE[type])), list(results.map((type) => TYPE[type]))];
}

function body({ localTypes, statements }: Routine): Code {
  return sized([list(localTypes.map((type) => [1, TYPE[type]])), statements, 0x0b]);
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
  const bytes = flatten([
    HEADER,
    section(SECTION.types, types),
    section(SECTION.imports, [...imported, [text("host"), text("memory"), SHARED_MEMORY]]),
    section(SECTION.functions, routines.map(indexOf)),
    section(SECTION.exports, exported),
    section(SECTION.code, routines.map(body)),
  ]);
  return new WebAssembly.Module(new Uint8Array(bytes));
}

export function createMemory(): WebAssembly.Memory {
  return new WebAssembly.Memory({ initial: 1, maximum: MOST_PAGES, shared: true });
}

export function instantiate<Exports>(module: WebAssembly.Module, host: WebAssembly.ModuleImports): Exports {
  return new WebAssembly.Instance(module, { host }).exports as Exports;
}
