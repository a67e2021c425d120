/**
 * Installs a GPU package into an npm project of its own. There it is a plain dependency whose
 * install script is approved, which every version of npm installs in full.
 */
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { InputError } from "../../../support/errors.ts";
import { makeFolder } from "../../../support/make-folder.ts";
import { GPU_BACKENDS, GPU_PACKAGES, isGpuName, missingStep, packageFolder } from "./packages.ts";

function npm(command: string, folder: string): void {
  // On Windows npm is a batch file. No word here comes from outside.
  const shell = process.platform === "win32";
  const args = [command, "--prefix=.", "--no-global"];
  const { status, error } = spawnSync("npm", args, { cwd: folder, stdio: ["ignore", 2, 2], shell });
  if (error) throw new InputError(`npm did not start (${error.message})`, { hint: "Put it on your PATH." });
  if (status !== 0) {
    throw new InputError(`npm ${command} failed in ${folder}`, {
      hint: "Its messages are above. It needs the network, so on a cluster use a login node.",
    });
  }
}

/** Returns the folder. npm's own messages go to stderr. */
export function installPackage(backend: string): string {
  if (!isGpuName(backend)) {
    throw new InputError(`${backend} is no GPU backend`, { hint: `Choose ${GPU_BACKENDS.join(" or ")}.` });
  }
  const { name, version } = GPU_PACKAGES[backend];
  const folder = resolve(packageFolder(backend));
  makeFolder(folder);
  const project = { private: true, dependencies: { [name]: version }, allowScripts: { [name]: true } };
  writeFileSync(join(folder, "package.json"), `${JSON.stringify(project, null, 2)}\n`);
  npm("install", folder);
  // An earlier attempt may have left the package without its script's work.
  if (missingStep(backend)) npm("rebuild", folder);
  const missing = missingStep(backend);
  if (missing) {
    throw new InputError(missing, {
      hint: `If npm is set to ignore-scripts, run: npm_config_ignore_scripts=false ngal install-gpu ${backend}`,
    });
  }
  return folder;
}
