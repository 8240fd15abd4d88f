export { toBufferGeometry } from './geometry.js';
