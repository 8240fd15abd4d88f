// From a file of points to a lit mesh in three.js.
import * as THREE from 'three';
import { OrbitControls } from 'three/addons/controls/OrbitControls.js';
import { createEngine } from 'webgpu-splines';
import { readPoints } from 'webgpu-splines/io';
import { toBufferGeometry } from 'webgpu-splines/three';

const engine = await createEngine();
const points = await readPoints(new URL('../../sample/jacksboro.csv', import.meta.url));
const { spline } = await engine.fitScattered(points);
const geometry = toBufferGeometry(await engine.tessellate(spline, { segments: 400 }));
engine.destroy();

const terrain = new THREE.Mesh(geometry, new THREE.MeshStandardMaterial({ color: '#6fae8a' }));
terrain.rotation.x = -Math.PI / 2; // The mesh has z up, and three.js has y up.
terrain.scale.z = 2;
const sun = new THREE.DirectionalLight('#fff1dc', 3.2);
sun.position.set(-1, 0.7, 0.1);
const scene = new THREE.Scene().add(terrain, sun, new THREE.AmbientLight('#cfe0ff', 0.6));

const canvas = document.querySelector('canvas') as HTMLCanvasElement;
const renderer = new THREE.WebGLRenderer({ canvas, antialias: true, alpha: true });
const camera = new THREE.PerspectiveCamera(30, 1, 100, 200_000); // In metres, like the points.
camera.position.set(-15_000, 18_000, 27_000);

function draw(): void {
  const { clientWidth: width, clientHeight: height } = canvas;
  renderer.setDrawingBufferSize(width, height, devicePixelRatio);
  camera.aspect = width / height;
  camera.zoom = Math.min(1, camera.aspect / 1.6);
  camera.updateProjectionMatrix();
  renderer.render(scene, camera);
  canvas.ariaBusy = 'false';
}

new OrbitControls(camera, canvas).addEventListener('change', draw);
new ResizeObserver(draw).observe(canvas);
