// From a file of points to a terrain in three.js that follows the camera.
import * as THREE from 'three';
import { OrbitControls } from 'three/addons/controls/OrbitControls.js';
import { createEngine } from 'webgpu-splines';
import { readPoints } from 'webgpu-splines/io';
import { TerrainObject } from 'webgpu-splines/three';

const engine = await createEngine();
const points = await readPoints(new URL('../../sample/jacksboro.csv', import.meta.url));
const { spline } = await engine.fitScattered(points);

const material = new THREE.MeshStandardMaterial({ color: '#8fc0a0', roughness: 0.55 });
const onChange = (): unknown => ground.terrain.busy || redraw(); // Once the detail for a view is ready.
const ground: TerrainObject = await TerrainObject.create(engine, spline, { material, onChange });
ground.position.y = 2000;
ground.scale.y = 2;
const sun = new THREE.DirectionalLight('#ffe6c0', 3.4);
sun.position.set(-1, 0.6, -0.35);
const scene = new THREE.Scene().add(ground, sun, new THREE.AmbientLight('#a8c8ff', 0.7));

const canvas = document.querySelector('canvas') as HTMLCanvasElement;
const camera = new THREE.PerspectiveCamera(30, 1, 100, 200_000); // In metres.
camera.position.set(-14_000, 24_000, 24_000);

const context = canvas.getContext('webgl2', { antialias: true });
const renderer = context && new THREE.WebGLRenderer({ canvas, context, alpha: true });
if (!renderer)
  canvas.outerHTML = '<p role="alert">This browser offers no WebGL, so three.js cannot draw.</p>';
new OrbitControls(camera, canvas).addEventListener('change', redraw);
new ResizeObserver(redraw).observe(canvas);

let frame = 0;
function redraw(): void {
  cancelAnimationFrame(frame);
  if (renderer) frame = requestAnimationFrame(() => draw(renderer));
}

function draw(renderer: THREE.WebGLRenderer): void {
  const { clientWidth: width, clientHeight: height } = canvas;
  renderer.setDrawingBufferSize(width, height, devicePixelRatio);
  camera.aspect = width / height;
  camera.zoom = Math.min(1, camera.aspect / 1.4);
  camera.updateProjectionMatrix();
  ground.update(camera, renderer);
  renderer.render(scene, camera);
  canvas.ariaBusy = String(ground.terrain.busy);
}
