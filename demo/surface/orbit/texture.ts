// The samples of a tile as a texture, from which each pixel takes the spline's own height and slopes.
import type { TerrainTile } from 'webgpu-splines';

const MIP_LEVELS: number = 4;

/** A texel is ∂z/∂x, ∂z/∂y, the height, and 1, each times `factors`. Where it is masked, all four are 0. */
export function sampleTexture(
  device: GPUDevice,
  { size, heights, slopes }: TerrainTile,
  factors: readonly number[],
): GPUTexture {
  const [inX, inY, inZ] = factors;
  const usage = GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.COPY_DST;
  const texture = device.createTexture({
    size: [size, size],
    mipLevelCount: MIP_LEVELS,
    format: 'rgba16float',
    usage,
  });
  let texels: Float32Array = new Float32Array(4 * size * size);
  for (let n = 0; n < heights.length; n++) {
    if (Number.isNaN(heights[n])) continue;
    texels[4 * n] = inX * slopes[2 * n];
    texels[4 * n + 1] = inY * slopes[2 * n + 1];
    texels[4 * n + 2] = inZ * heights[n];
    texels[4 * n + 3] = 1;
  }
  for (let mipLevel = 0, side = size; mipLevel < MIP_LEVELS; mipLevel++, side >>= 1) {
    device.queue.writeTexture({ texture, mipLevel }, halfFloats(texels), { bytesPerRow: 8 * side }, [
      side,
      side,
    ]);
    texels = halved(texels, side);
  }
  return texture;
}

/** The means of 2 × 2 texels. If the side is odd, they are those at the corners of 3 × 3, which keeps them centred. */
function halved(texels: Float32Array, side: number): Float32Array {
  const half = side >> 1;
  const right = 4 * (1 + (side & 1));
  const up = right * side;
  const means = new Float32Array(4 * half * half);
  for (let j = 0, to = 0; j < half; j++) {
    for (let i = 0; i < 4 * half; i++) {
      const at = 8 * j * side + 2 * i - (i & 3);
      means[to++] = (texels[at] + texels[at + right] + texels[at + up] + texels[at + up + right]) / 4;
    }
  }
  return means;
}

/** Rounds to float16. What is too small for a normal one becomes 0, and what is too large the largest. */
function halfFloats(numbers: Float32Array): Uint16Array<ArrayBuffer> {
  const words = new Int32Array(numbers.buffer);
  const halves = new Uint16Array(words.length);
  for (let n = 0; n < words.length; n++) {
    const size = (((words[n] & 0x7fffffff) + 0x1000) >> 13) - ((127 - 15) << 10);
    halves[n] = ((words[n] >> 16) & 0x8000) | (size < 0x400 ? 0 : Math.min(size, 0x7bff));
  }
  return halves;
}
