/** The commands and their options. Each loads its code only when it is called, so that help comes at once. */
import { Command } from "commander";
import { packageVersion } from "../run/installation.ts";
import { duration, path, realNumber, repeated, wholeNumber, wholeNumbers } from "./arguments.ts";

const OPTIONS = {
  variant: ["--variant <name>", "apply one of the config's variants"],
  set: ["--set <key.path=value>", "change a setting; the value is YAML (repeatable)", repeated],
  tolerance: ["--tolerance <error>", "the relative L2 error to stay below, such as 1e-4"],
  seed: ["--seed <n>", "the seed of every random stream", wholeNumber(0)],
  backend: ["--backend <name>", "auto, cpu, tfjs-gpu, tfjs-webgpu or tfjs-wasm"],
  threads: ["--threads <n>", "CPU threads for a run (default: all that are allowed)", wholeNumber(1)],
  device: ["--device <n>", "the GPU to use, counted from 0", wholeNumber(0)],
  maxTime: ["--max-time <time>", "stop with a checkpoint and exit 75 after this long: 90s, 45m, 12:00:00", duration],
  checkpointEvery: ["--checkpoint-every <time>", "wall time between checkpoints (default: 10s)", duration],
  plot: ["--plot", "draw the figures afterwards"],
  quiet: ["-q, --quiet", "print only warnings and errors"],
  json: ["--json", "print the summary on stdout"],
} as const;

type Definition = readonly [flags: string, description: string, read?: (text: string) => unknown];

function withOptions(command: Command, ...names: (keyof typeof OPTIONS)[]): Command {
  for (const name of names) {
    const [flags, description, read]: Definition = OPTIONS[name];
    if (read) command.option(flags, description, read);
    else command.option(flags, description);
  }
  return command;
}

const CONFIG_OPTIONS = ["variant", "set", "tolerance", "seed", "backend"] as const;
const RUN_OPTIONS = ["threads", "device", "maxTime", "checkpointEvery", "plot", "quiet", "json"] as const;

function addSolving(program: Command): void {
  withOptions(program.command("run"), ...CONFIG_OPTIONS, ...RUN_OPTIONS)
    .description("solve the equation in a config")
    .argument("<config>", "a YAML file")
    .option("-o, --out <dir>", "the run's folder (default: out/<name>[-<variant>])", path)
    .option("--resume", "go on if the folder holds an unfinished run of this config")
    .option("--force", "start again in a folder that is not empty; removes only ngal's files")
    .action(async (file, options) => (await import("./run.ts")).run(file, options));
  withOptions(program.command("resume"), ...RUN_OPTIONS)
    .description("go on from a run's checkpoint")
    .argument("<run>", "a run's folder")
    .option("--end <t>", "extend the run to an end time further on")
    .action(async (folder, options) => (await import("./run.ts")).resume(folder, options));
  withOptions(program.command("sweep"), ...CONFIG_OPTIONS, "maxTime", "quiet")
    .description("run every combination of some settings")
    .argument("<config>", "a YAML file")
    .requiredOption("--vary <key.path=a,b,c>", "a setting and its values (repeatable)", repeated)
    .option("-o, --out <dir>", "the sweep's folder (default: out/<name>[-<variant>]-sweep)", path)
    .option("-j, --jobs <n>", "members at a time (default: one for each core or device)", wholeNumber(1))
    .option("--threads <n>", "CPU threads for each member (default: the cores, shared out)", wholeNumber(1))
    .option("--devices <list>", "GPUs to spread the members over, such as 0,1", wholeNumbers)
    .option("--slurm", "submit the members as a Slurm job array")
    .option("--sbatch <option>", "an option for sbatch, such as --sbatch=--time=2:00:00 (repeatable)", repeated)
    .option("--force", "start every member again; removes only ngal's files")
    .action(async (file, options) => (await import("./sweep.ts")).sweep(file, options));
  withOptions(program.command("reproduce"), "seed", "backend", "threads")
    .description("run the paper's experiments and draw its figures")
    .argument("[experiment...]", "default: all of them")
    .option("-o, --out <dir>", "the folder for runs and figures", path)
    .option("--quick", "reduced versions that take a few minutes")
    .action(async (names, options) => (await import("./reproduce.ts")).reproduce(names, options));
}

function addPreparing(program: Command): void {
  program
    .command("init")
    .description("write a commented config to start from, and list the bundled ones")
    .argument("[template]", "a bundled config (default: starter)")
    .option("-o, --out <file>", "the file to write, or - for stdout (default: <template>.yaml)", path)
    .option("--list", "only list the templates")
    .option("--force", "replace the file if it exists")
    .action(async (template, options) => (await import("./init.ts")).init(template, options));
  withOptions(program.command("validate"), ...CONFIG_OPTIONS)
    .description("check configs, and show the equation and the defaults")
    .argument("<config...>", "YAML files")
    .action(async (files, options) => (await import("./validate.ts")).validate(files, options));
}

function addInspecting(program: Command): void {
  program
    .command("eval")
    .description("evaluate a run's solution at given points")
    .argument("<run>", "a run's folder")
    .requiredOption("--points <file>", "CSV with the columns t,x1,...,xd, or - for stdin", path)
    .option("--gradient", "add the derivatives along each axis")
    .action(async (folder, options) => (await import("./eval.ts")).evaluate(folder, options));
  program
    .command("sample")
    .description("draw independent samples from a run's density, as CSV")
    .argument("<run>", "a run's folder")
    .option("-n, --count <n>", "the number of samples", wholeNumber(1), 1000)
    .option("-t, --time <t>", "a saved time (default: the last)", realNumber)
    .option("--seed <n>", "the seed of the samples", wholeNumber(0), 0)
    .action(async (folder, options) => (await import("./sample.ts")).sample(folder, options));
  program
    .command("plot")
    .description("draw figures and a report; several runs share axes")
    .argument("<run...>", "runs' folders")
    .option("-o, --out <dir>", "the folder for the figures (default: <run>/figures)", path)
    .action(async (runs, options) => (await import("./plot.ts")).plot(runs, options));
  program
    .command("doctor")
    .description("show which backends, GPU and BLAS were found")
    .option("--json", "print the findings as JSON")
    .action(async (options) => (await import("./doctor.ts")).doctor(options));
  program
    .command("install-gpu")
    .description("install the package behind a GPU backend")
    .argument("[backend]", "tfjs-gpu for CUDA (the default) or tfjs-webgpu")
    .action(async (backend) => (await import("./doctor.ts")).installGpu(backend));
}

const EPILOGUE = `
To begin:
  ngal init && ngal run starter.yaml --plot

Exit status: 0 done, 1 numerical failure or I/O error, 2 bad config or usage,
75 stopped by --max-time, 130 or 143 stopped by a signal.`;

export function createProgram(): Command {
  const program = new Command("ngal")
    .description("Solves time-dependent PDEs with Neural Galerkin schemes.")
    .version(packageVersion(), "-V, --version", "show the version")
    .option("--debug", "show a stack trace with an error")
    .configureHelp({ showGlobalOptions: true })
    .showHelpAfterError("Add --help to see the usage.")
    .addHelpText("after", EPILOGUE)
    .exitOverride();
  addPreparing(program);
  addSolving(program);
  addInspecting(program);
  return program;
}
