// Draws a surface as a block of ground: its shadow, its walls, its top and the points on it.

struct Frame {
  eye: vec3f,
  relief: f32,        // the span of the colour scale
  right: vec3f,
  contourStep: f32,   // 0 for no contours
  up: vec3f,
  contourShift: f32,  // the origin's height above a bold contour, in steps
  forward: vec3f,
  residualLimit: f32, // 0 unless residuals are shown
  scale: vec3f,       // from offsets in the data's units to world units
  floor: f32,         // the world z of the block's underside
  focal: vec2f,
  halfSize: vec2f,    // of the block, in world units
  pointRadius: vec2f, // in clip coordinates
}

@group(0) @binding(0) var<uniform> frame: Frame;
// Row 0 holds the colours of heights, and row 1 those of residuals.
@group(0) @binding(1) var colors: texture_2d<f32>;

const NEAR = 0.002;
const INK = vec3f(0.09, 0.14, 0.16);
const CLAY = vec3f(0.72, 0.74, 0.75);

// Depth is reversed and has no far plane, which keeps it precise at any zoom.
fn project(world: vec3f) -> vec4f {
  let offset = world - frame.eye;
  return vec4f(frame.focal * vec2f(dot(offset, frame.right), dot(offset, frame.up)), NEAR, dot(offset, frame.forward));
}

fn colorAt(row: u32, share: f32) -> vec3f {
  return textureLoad(colors, vec2u(u32(saturate(share) * f32(textureDimensions(colors).x - 1)), row), 0).rgb;
}

// A warm sun over the viewer's left shoulder and a cool sky, mixed in linear light.
fn lit(color: vec3f, normal: vec3f) -> vec3f {
  let ahead = vec3f(-frame.right.y, frame.right.x, 0);
  let sun = normalize(-0.8 * frame.right + 0.15 * ahead + vec3f(0, 0, 0.7));
  let light = vec3f(1.16, 1.08, 0.96) * saturate(dot(normal, sun)) + vec3f(0.2, 0.24, 0.32) * (0.6 + 0.4 * normal.z);
  return color * pow(light, vec3f(1 / 2.2));
}

// The corners of a strip that covers [-1, 1]².
fn corner(index: u32) -> vec2f {
  return 2 * vec2f(vec2u(index & 1, index >> 1)) - 1;
}

struct Ground {
  @builtin(position) clip: vec4f,
  @location(0) normal: vec3f,
  @location(1) height: f32,
}

@vertex
fn surfaceVertex(@location(0) position: vec3f, @location(1) normal: vec3f) -> Ground {
  // Normals scale inversely to positions.
  return Ground(project(position * frame.scale), normalize(normal * (frame.scale.x / frame.scale)), position.z);
}

// How much of a pixel the lines at whole values of `level` cover. They fade where they would crowd, or flood a plain.
fn lines(level: f32, width: f32) -> f32 {
  let perPixel = max(length(vec2f(dpdx(level), dpdy(level))), 1e-6);
  let pixels = abs(level - round(level)) / perPixel;
  return saturate(width - pixels) * (1 - smoothstep(0.2, 0.5, perPixel)) * smoothstep(1e-5, 1e-4, perPixel);
}

@fragment
fn surfaceFragment(ground: Ground) -> @location(0) vec4f {
  var color = select(colorAt(0, ground.height / frame.relief), CLAY, frame.residualLimit > 0);
  if (frame.contourStep > 0) {
    let level = ground.height / frame.contourStep + frame.contourShift;
    color = mix(color, INK, max(0.24 * lines(level, 1), 0.42 * lines(level / 5, 1.2)));
  }
  return vec4f(lit(color, normalize(ground.normal)), 1);
}

struct Placed {
  @builtin(position) clip: vec4f,
  @location(0) world: vec3f,
}

@vertex
fn wallVertex(@location(0) vertex: vec4f) -> Placed {
  let top = vertex.xyz * frame.scale;
  let world = vec3f(top.xy, mix(top.z, frame.floor, vertex.w));
  return Placed(project(world), world);
}

@fragment
fn wallFragment(wall: Placed) -> @location(0) vec4f {
  let normal = normalize(cross(dpdy(wall.world), dpdx(wall.world)));
  return vec4f(vec3f(0.25, 0.31, 0.33) * (1 - 0.3 * dot(normal, frame.right)), 1);
}

const SHADOW_WIDTH = 0.07;

@vertex
fn shadowVertex(@builtin(vertex_index) index: u32) -> Placed {
  let world = vec3f(corner(index) * (frame.halfSize + SHADOW_WIDTH), frame.floor);
  return Placed(project(world), world);
}

@fragment
fn shadowFragment(shadow: Placed) -> @location(0) vec4f {
  let nearness = saturate(1 - length(max(abs(shadow.world.xy) - frame.halfSize, vec2f())) / SHADOW_WIDTH);
  return vec4f(0, 0, 0, 0.28 * nearness * nearness * nearness);
}

struct Dot {
  @builtin(position) clip: vec4f,
  @location(0) offset: vec2f,
  @location(1) color: vec3f,
}

@vertex
fn pointVertex(@builtin(vertex_index) index: u32, @location(0) point: vec4f) -> Dot {
  var position = point.xyz;
  var color = INK;
  if (frame.residualLimit > 0) {
    // On the surface, or the points below it would be hidden.
    position.z = point.w;
    color = colorAt(1, 0.5 + 0.5 * (point.z - point.w) / frame.residualLimit);
  }
  let centre = project(position * frame.scale);
  // A little nearer than it is, so that the surface does not cut it in half.
  let clip = vec4f(centre.xy + corner(index) * frame.pointRadius * centre.w, 1.005 * centre.z, centre.w);
  return Dot(clip, corner(index), color);
}

@fragment
fn pointFragment(point: Dot) -> @location(0) vec4f {
  return vec4f(point.color, 1) * saturate((1 - length(point.offset)) / fwidth(point.offset.x) + 0.25);
}
