// What the kernels that cut clusters share. They follow assembly/dense/split.ts, with all clusters in step.
// Each cut leaves a cluster two fresh pieces, and each of those gets a trial: two halves that are trained as centres.
// The span of columns counts the clusters.

// What a row knows of its piece.
struct Member {
  piece: u32,
  // NONE unless the piece is fresh.
  trial: u32,
  distance: f32,
  // Its half, and its distance from there, under the cut that is proposed for its piece.
  side: u32,
  after: f32,
  // Its distance from the piece's outlier, the row that pays most.
  toOutlier: f32,
}

struct Piece {
  parent: u32,
  gain: f32,
  // What its proposed cut saves, and whether that is a facility at its outlier.
  offered: f32,
  atOutlier: u32,
}

// A cluster's last cut. At first both are 0, and once it has no more cuts the parent is NONE.
struct Cut {
  parent: u32,
  child: u32,
}

// A trial's rows. Indices are inverted, so that a maximum finds the first.
struct Census {
  count: u32,
  first: u32,
  mostPaid: u32,
}

const STAYING = 0u;
const LEAVING = 1u;

fn trialsInCluster() -> u32 {
  return min(2, u32(params.settings.pieces) - 1);
}

// The piece of a cluster's first or second trial, or NONE.
fn freshPiece(cut: Cut, turn: u32) -> u32 {
  return select(cut.parent, select(cut.child, NONE, cut.child == 0), turn == 1);
}

fn slotOf(cluster: u32, piece: u32) -> u32 {
  return piece * params.columns.count + cluster;
}

fn isFixed(cluster: u32, piece: u32) -> bool {
  return piece == 0 && cluster < u32(params.settings.fixedCount);
}
