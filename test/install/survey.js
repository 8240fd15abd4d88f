// A user's program: from a LAZ file to a GeoTIFF and a GLB, on workers.
import { createEngine } from 'webgpu-splines';
import { openPoints, rasterGrid, toGeoTiff, toGlb } from 'webgpu-splines/io';

async function main() {
  const workerUrl = globalThis.document?.body.dataset.workerUrl;
  const engine = await createEngine({ backend: 'cpu', workers: 2, workerUrl });
  const source = await openPoints(globalThis.location ? new URL('survey.laz', location.href) : 'survey.laz');
  const { spline, report } = await engine.fitScattered(source);
  const grid = rasterGrid(spline.domain, 20);
  const { value: z } = await engine.evaluateGrid(spline, grid, { outside: 'extrapolate' });
  const tiff = await toGeoTiff({ ...grid, z });
  const glb = await toGlb(await engine.tessellate(spline, { segments: 4 }));
  const warnings = [...source.warnings, ...report.warnings];
  console.log(JSON.stringify({ report, warnings, tiff: [...tiff], glb: [...glb] }));
  console.info('finished');
}

main();
