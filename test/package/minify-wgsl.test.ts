import { expect, it } from 'vitest';
import { globalNames, minifyWgsl } from '../../scripts/minify-wgsl.js';

const minify = (source) => minifyWgsl(source, globalNames([source]));

it('renames locals, but not the members, built-ins and globals that share their names', () => {
  const source = `var<private> total: f32;
fn main(@builtin(position) position: vec4f) {
  let x = position.x; // Across.
  let total = total + x * 1e3 + a;
  let min = min(x, total);
}`;
  expect(minify(source)).toBe(`var<private>total:f32;
fn main(@builtin(position)b:vec4f){
let c=b.x;
let total=total+c*1e3+a;
let min=min(c,total);
}`);
});

it('keeps apart operators that would merge', () => {
  expect(minify('const N: array<vec2<u32>> = 1 - -2;')).toBe('const N:array<vec2<u32>> =1- -2;');
});
