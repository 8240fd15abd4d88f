// Any extension, from its stencil as a table: one number of one node an invocation. Neighbouring invocations
// compute the same number of neighbouring nodes, so they walk the table in step.

struct Rule {
  firstTerm: u32,
  endTerm: u32,
  skipsLastColumn: u32,
  skipsLastRow: u32,
}

struct Term {
  // The row in the high half, and the offset in that row in the low half.
  place: u32,
  weight: f32,
}

@group(0) @binding(2) var<storage, read> fits: array<f32>;
@group(0) @binding(3) var<storage, read> rules: array<Rule>;
@group(0) @binding(4) var<storage, read> terms: array<Term>;

fn readFit(start: u32, term: Term) -> f32 {
  return fits[start + (term.place >> 16) * params.fitRowLength + (term.place & 0xffff)];
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(at: Invocation) {
  let item = itemIndex(at);
  let i = item % params.nodesPerRow;
  let number = item / params.nodesPerRow % NODE_LENGTH;
  let row = item / params.nodesPerRow / NODE_LENGTH;
  if (row >= params.rowCount) { return; }

  let j = params.firstRow + row;
  let rule = rules[((i & 1) + 2 * (j & 1)) % PHASES * NODE_LENGTH + number];
  let isLastColumn = i + 1 == params.nodesPerRow;
  if ((rule.skipsLastColumn != 0 && isLastColumn) || (rule.skipsLastRow != 0 && j == params.lastRow)) {
    nodes[nodeStart(i, row) + number] = 0;
    return;
  }

  let start = (params.firstFitRow + row) * params.fitRowLength + i * FITS_PER_PAIR / 2 * FIT_LENGTH;
  // Weights on Bernstein coefficients reach the hundreds and cancel, so sum differences from one of them.
  var reference = 0.0;
  if (BERNSTEIN) { reference = readFit(start, terms[rule.firstTerm]); }
  var sum = 0.0;
  for (var index = rule.firstTerm; index < rule.endTerm; index++) {
    let term = terms[index];
    sum += term.weight * (readFit(start, term) - reference);
  }
  let isHeight = number % HEIGHT_STRIDE == 0;
  nodes[nodeStart(i, row) + number] = sum + select(0.0, reference, isHeight);
}
