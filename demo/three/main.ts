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

const material = new THREE.MeshStandardMaterial({ color: '#8fc0a0', roughness: 0.55 });
const terrain = new THREE.Mesh(geometry, material);
terrain.rotation.x = -Math.PI / 2; // The mesh has z up, and three.js has y up.
terrain.position.y = 2000;
terrain.scale.z = 2;
const sun = new THREE.DirectionalLight('#ffe6c0', 3.4);
sun.position.set(-1, 0.6, -0.35);
const scene = new THREE.Scene().add(terrain, sun, new THREE.AmbientLight('#a8c8ff', 0.7));

const canvas = document.querySelector('canvas') as HTMLCanvasElement;
const camera = new THREE.PerspectiveCamera(30, 1, 100, 200_000); // In metres.
camera.position.set(-14_000, 24_000, 24_000);

function draw(renderer: THREE.WebGLRenderer): void {
  const { clientWidth: width, clientHeight: height } = canvas;
  renderer.setDrawingBufferSize(width, height, devicePixelRatio);
  camera.aspect = width / height;
  camera.zoom = Math.min(1, camera.aspect / 1.4);
  camera.updateProjectionMatrix();
  renderer.render(scene, camera);
  canvas.ariaBusy = 'false';
}

const context = canvas.getContext('webgl2', { antialias: true });
if (context) {
  const renderer = new THREE.WebGLRenderer({ canvas, context, alpha: true });
  new OrbitControls(camera, canvas).addEventListener('change', () => draw(renderer));
  new ResizeObserver(() => draw(renderer)).observe(canvas);
} else {
  canvas.outerHTML = '<p role="alert">This browser offers no WebGL, so three.js cannot draw the mesh.</p>';
}
