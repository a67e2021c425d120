/** Random and damaged inputs for the readers, shared by the property tests and scripts/fuzz.ts. */
import fc from "fast-check";
import { describeProblem } from "../../src/config/describe.ts";
import { type Overrides, parseConfig } from "../../src/config/load.ts";
import { configToYaml } from "../../src/config/write.ts";
import { decodeText } from "../../src/support/decode.ts";
import { InputError } from "../../src/support/errors.ts";
import { BURGERS, TRAP, WAVE } from "./samples.ts";

const ATOMS = "u u x[1] x2 x[i] x[j] x[i+1] t d pi i j a h[i] h[2] v[j] 0 1 2 .5 1e308 1e-320".split(" ");
const FUNCTIONS = "sin exp log sqrt abs sech erf tan laplace -".split(" ");
const SYMBOLS = [..."+-*/^()[],. \n\t:{}#&!|>'\"%?=−π×²😀\0", "**", "<<: ", "&a ", "*a", "- ", ": ", "\n  ", "---\n"];
const WORDS = "diff( sum( prod( min( null true type x 1e .inf __proto__ constructor toString !!set !!binary".split(" ");
const KEYS = [
  "name seed backend variants pde time network network.type network.units sampler.lower output.every time.start",
  "time.end time.return pde.dimension pde.domain pde.domain.type pde.domain.upper pde.boundary pde.boundary.neumann",
  "pde.define pde.define.nu pde.define.h[i] pde.rhs pde.drift pde.velocity pde.diffusion pde.exact pde.initial",
  "pde.fields pde.fields.p pde.fields.q.rhs pde.initial.gaussians pde.initial.gaussians.0.variance constructor",
].flatMap((line) => line.split(" "));

const scrap = fc.constantFrom(...ATOMS, ...SYMBOLS, ...WORDS);
const soup = fc.array(scrap, { maxLength: 12 }).map((scraps) => scraps.join(""));

const { wellFormed } = fc.letrec<{ wellFormed: string }>((tie) => {
  const e = tie("wellFormed");
  const index = fc.constantFrom("i", "j");
  return {
    wellFormed: fc.oneof(
      { depthSize: "medium" },
      fc.constantFrom(...ATOMS),
      fc.tuple(e, fc.constantFrom(..."+-*/^"), e).map((parts) => parts.join("")),
      fc.tuple(fc.constantFrom(...FUNCTIONS), e).map(([f, a]) => `${f}(${a})`),
      fc.tuple(fc.constantFrom("sum", "prod"), index, e).map(([f, i, a]) => `${f}(${i}, ${a})`),
      fc.tuple(e, fc.constantFrom("x1", "x[2]", "t"), fc.nat(9)).map((parts) => `diff(${parts.join(", ")})`),
    ),
  };
});

function damaged(text: fc.Arbitrary<string>): fc.Arbitrary<string> {
  const edit = fc.tuple(fc.noBias(fc.nat(10_000)), fc.nat(6), fc.oneof(fc.constant(""), scrap));
  return fc.tuple(text, fc.array(edit, { minLength: 1, maxLength: 3 })).map(([whole, edits]) =>
    edits.reduce((current, [place, cut, inserted]) => {
      const at = place % (current.length + 1);
      return current.slice(0, at) + inserted + current.slice(at + cut);
    }, whole),
  );
}

export interface Attempt {
  readonly text: string;
  readonly overrides?: Overrides;
}

const sample = fc.constantFrom(BURGERS, TRAP, WAVE);
const expression = fc.oneof(wellFormed, damaged(wellFormed), soup, fc.string({ unit: "binary" }));
const assignment = fc
  .tuple(fc.constantFrom(...KEYS), fc.oneof(expression, fc.json({ maxDepth: 2 }), fc.constantFrom("null", "{}", "[]")))
  .map((parts) => parts.join("="));

const withRhs = (rhs: string): string => `
pde:
  dimension: 3
  domain: { type: unbounded }
  define: { a: 2*t, "h[i]": "x[i]^2", v: [1, u, 3] }
  rhs: ${JSON.stringify(rhs)}
  initial: 0
time: { end: 1 }`;

export const ATTEMPTS: Record<string, fc.Arbitrary<Attempt>> = {
  expressions: expression.map((rhs) => ({ text: withRhs(rhs) })),
  "damaged configs": damaged(sample).map((text) => ({ text })),
  overrides: fc.record({ text: sample, overrides: fc.record({ set: fc.array(assignment, { maxLength: 3 }) }) }),
  bytes: fc.oneof(soup, fc.uint8Array().map(decodeText)).map((text) => ({ text })),
};

/** Throws unless the attempt is refused with its source named, or gives a config that survives being written out. */
export function checkAttempt({ text, overrides }: Attempt): "read" | "refused" {
  let loaded: ReturnType<typeof parseConfig>;
  try {
    loaded = parseConfig(text, "fuzz.yaml", overrides);
  } catch (error) {
    if (error instanceof InputError && /^(fuzz\.yaml:|--set )/.test(error.message)) return "refused";
    throw error;
  }
  describeProblem(loaded);
  const written = configToYaml(loaded.config);
  const again = parseConfig(written, "config.yaml");
  const sameGraphs = loaded.problem.fields.every(
    ({ rhs, initial }, k) => rhs === again.problem.fields[k].rhs && initial === again.problem.fields[k].initial,
  );
  if (!sameGraphs || JSON.stringify(again.config) !== JSON.stringify(loaded.config)) {
    throw new Error(`this config changed when it was read again:\n${written}`);
  }
  return "read";
}
