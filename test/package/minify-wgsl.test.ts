import { expect, it } from 'vitest';
import { minifyWgsl } from '../../scripts/minify-wgsl.js';

const minify = (sources, hostWords = []) => minifyWgsl(sources, new Set(hostWords));

it('renames locals, but not the members, built-ins and globals that share their names', () => {
  const source = `var<private> total: f32;
fn main(@builtin(position) position: vec4f) {
  let x = position.x; // Across.
  let total = total + x * 1e3 + a;
  let min = min(x, total);
}`;
  expect(minify([source], ['total'])).toEqual([
    'var<private>total:f32;fn main(@builtin(position)b:vec4f){let c=b.x;let total=total+c*1e3+a;let min=min(c,total);}',
  ]);
});

it('renames globals and members alike in every fragment, but not what the host or the language names', () => {
  const declarations = `struct Params { count: u32, }
struct Span { first: u32, step: f32, xyz: f32 }
@group(0) @binding(0) var<uniform> params: Params;
@group(0) @binding(1) var<storage, read> spans: array<Span>;`;
  const use = 'const LAST = step(spans[params.count].first, known);';
  expect(minify([declarations, use, 'const known = 1;'], ['known'])).toEqual([
    'struct aa{count:u32}struct ba{da:u32,step:f32,xyz:f32}' +
      '@group(0)@binding(0)var<uniform>params:aa;@group(0)@binding(1)var<storage>spans:array<ba>;',
    'const ca=step(spans[params.count].da,known);',
    'const known=1;',
  ]);
});

it('keeps apart operators that would merge', () => {
  expect(minify(['const N: array<vec2<u32>> = 1 - -2;'])).toEqual(['const N:array<vec2<u32>> =1- -2;']);
});
