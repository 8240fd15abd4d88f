export { toBufferGeometry } from './geometry.js';
export { type TerrainMaterial, TerrainObject, type TerrainObjectOptions } from './terrain.js';
