# Sourced by .ci/run. Provides SwiftShader, the software Vulkan device in Debian's Chromium, so that the WebGPU
# backend is tested on machines without a GPU.

swiftshader=/usr/lib/chromium/vk_swiftshader_icd.json
if [ ! -f "$swiftshader" ] || ! dpkg -s libvulkan1 >/dev/null 2>&1; then
  as_root=$([ "$(id -u)" = 0 ] || echo sudo)
  $as_root apt-get update -qq
  $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends chromium-common libvulkan1
fi
export VK_ICD_FILENAMES=$swiftshader

# The tests fail, instead of skipping, if a backend named here does not start.
export NGAL_TEST_REQUIRE=tfjs-webgpu
