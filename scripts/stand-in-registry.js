// An npm registry on this machine with one package: a stand-in for CUDA's, whose install script makes what the real
// one downloads. It prints its address and serves until it is ended.
import { execFileSync } from "node:child_process";
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";

const manifest = {
  name: "@tensorflow/tfjs-node-gpu",
  version: "4.22.0",
  main: "dist/index.js",
  scripts: {
    install: "mkdir -p deps/lib lib/napi-v8 && touch deps/lib/libtensorflow.so lib/napi-v8/tfjs_binding.node",
  },
};

const [folder] = process.argv.slice(2);
mkdirSync(join(folder, "package/dist"), { recursive: true });
writeFileSync(join(folder, "package/package.json"), JSON.stringify(manifest));
copyFileSync(new URL("../test/fixtures/cuda-stand-in.cjs", import.meta.url), join(folder, "package/dist/index.js"));
execFileSync("tar", ["--create", "--gzip", "--file=package.tgz", "package"], { cwd: folder });

const server = createServer(({ url, headers }, response) => {
  const { name, version } = manifest;
  const tarball = `http://${headers.host}/${name}/-/tfjs-node-gpu-${version}.tgz`;
  const listing = {
    name,
    "dist-tags": { latest: version },
    versions: { [version]: { ...manifest, dist: { tarball } } },
  };
  response.end(url.endsWith(".tgz") ? readFileSync(join(folder, "package.tgz")) : JSON.stringify(listing));
});
server.listen(0, "127.0.0.1", () => console.log(`http://127.0.0.1:${server.address().port}`));
