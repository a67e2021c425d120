/** What a name stands for: an index, a definition, a built-in value, a field or a parameter. */
import { constant, coordinate, field, TIME } from "../graph/build.ts";
import { joinComplex } from "../graph/complex.ts";
import type { Node } from "../graph/node.ts";
import type { Body, Definition } from "./definitions.ts";
import { isNumberedCoordinate, partName, unknownName } from "./names.ts";
import { type Bindings, describe, Memo, type Scope } from "./scope.ts";
import { faultAt, type Name, type Place } from "./syntax.ts";

export class Lookup {
  private readonly scope: Scope;
  private readonly defined = new Memo<Definition>();

  constructor(scope: Scope) {
    this.scope = scope;
  }

  valueOf(use: Name, bindings: Bindings): Node {
    const { name, place } = use;
    const index = bindings.get(name);
    const definition = index === undefined ? this.scope.names.definitions.get(name) : undefined;
    if (definition) return this.expand(definition, use, bindings);
    if (name === "x") {
      const implied = use.indices.length === 0 && this.scope.dimensionAt(place) === 1;
      return this.coordinateAt(implied ? 1 : this.indicesOf(use, 1, bindings)[0], place, bindings);
    }
    const node = index === undefined ? this.plainValue(use, bindings) : constant(index);
    this.indicesOf(use, 0, bindings);
    return node;
  }

  private plainValue(use: Name, bindings: Bindings): Node {
    const { name, place } = use;
    if (name === "t") return TIME;
    if (name === "pi") return constant(Math.PI);
    if (name === "d") return constant(this.scope.dimensionAt(place));
    if (isNumberedCoordinate(name)) return this.coordinateAt(Number(name.slice(1)), place, bindings);
    const { definitions, tables, fields, complex, parameters } = this.scope.names;
    if (complex.includes(name))
      return joinComplex({ re: field(partName(name, "re")), im: field(partName(name, "im")) });
    const leaf = fields.includes(name) ? field(name) : parameters?.get(name);
    if (leaf) return leaf;
    if (tables.has(name)) throw faultAt(place, `${name} is a table`, `Give its argument, as in ${name}(x).`);
    throw unknownName(use, fields, [...bindings.keys(), ...definitions.keys(), ...(parameters?.keys() ?? [])]);
  }

  private coordinateAt(number: number, place: Place, bindings: Bindings): Node {
    const dimension = this.scope.dimensionAt(place);
    if (number >= 1 && number <= dimension) return coordinate(number - 1);
    const hint = `Coordinates count from 1 to pde.dimension, which is ${dimension}.`;
    throw faultAt(place, `x[${number}] is out of range${describe(bindings)}`, hint);
  }

  private indicesOf({ name, indices, place }: Name, rank: number, bindings: Bindings): number[] {
    if (indices.length === rank) return indices.map((index) => this.scope.wholeNumber(index, bindings, "an index"));
    if (rank === 0) throw faultAt(place, `${name} takes no index`);
    const example = `Write ${name}[${rank === 1 ? "i" : rank === 2 ? "i, j" : "i, j, ..."}].`;
    throw faultAt(place, `${name} needs ${rank === 1 ? "one index" : `${rank} indices`}`, example);
  }

  private expand(definition: Definition, use: Name, bindings: Bindings): Node {
    const indices = this.indicesOf(use, definition.rank, bindings);
    return this.defined.get(definition, String(indices), () => {
      let body: Body = definition.body;
      for (let level = 0; Array.isArray(body); level++) {
        const entry: Body | undefined = body[indices[level] - 1];
        if (!entry) {
          const fault = `${use.name}[${indices.join(", ")}] is out of range${describe(bindings)}`;
          throw faultAt(use.place, fault, `Its entries count from 1 to ${body.length}.`);
        }
        body = entry;
      }
      return this.scope.compile(body, new Map(definition.parameters.map((parameter, k) => [parameter, indices[k]])));
    });
  }
}
