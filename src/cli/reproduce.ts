import { readdirSync } from "node:fs";
import { basename, join } from "node:path";
import { packagePath } from "../run/installation.ts";
import { runConfig } from "../run/run.ts";
import { InputError } from "../support/errors.ts";
import { plot } from "./plot.ts";

interface Options {
  readonly out?: string;
  readonly quick?: boolean;
  readonly backend?: string;
  readonly threads?: number;
  readonly seed?: number;
}

export async function reproduce(experiments: string[], options: Options): Promise<void> {
  if (options.quick) throw new InputError("no experiment has a reduced version");
  const files = readdirSync(packagePath("configs")).filter((file) => file.endsWith(".yaml"));
  for (const name of experiments.length > 0 ? experiments : files.map((file) => basename(file, ".yaml"))) {
    const out = join(options.out ?? "out/paper", name);
    await runConfig({ ...options, file: packagePath(`configs/${name}.yaml`), out, resumeIfUnfinished: true });
    await plot([out], {});
  }
}
