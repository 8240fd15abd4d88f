// Finds points by key, once they are sorted. Follows sites.wgsl.

// One more than the points: the last is above every key.
@group(0) @binding(1) var<storage, read> keys: array<u32>;
@group(0) @binding(2) var<storage, read> starts: array<u32>;

// The first point whose key is at least `key`.
fn firstFrom(key: u32) -> u32 {
  let bin = key >> lattice.binLevel;
  var low = starts[bin];
  if (key == bin << lattice.binLevel) { return low; }
  var high = starts[bin + 1u];
  while (low < high) {
    let middle = (low + high) >> 1u;
    if (keys[middle] < key) { low = middle + 1u; } else { high = middle; }
  }
  return low;
}

// Whether point `i` has its site to itself.
fn isAlone(i: u32) -> bool {
  return keys[i + 1u] != keys[i] && (i == 0u || keys[i - 1u] != keys[i]);
}
