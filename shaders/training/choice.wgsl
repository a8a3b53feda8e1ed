// How a row chooses among centres. The kernel supplies `stiffness`.

// An offer is a distance less its discount.
struct Choice {
  place: u32,
  offer: f32,
  distance: f32,
  secondOffer: f32,
}

const NO_CHOICE = Choice(NONE, FAR, FAR, FAR);

fn better(a: Choice, b: Choice) -> Choice {
  let secondOffer = min(min(a.secondOffer, b.secondOffer), max(a.offer, b.offer));
  if (b.offer < a.offer || (b.offer == a.offer && b.place < a.place)) {
    return Choice(b.place, b.offer, b.distance, secondOffer);
  }
  return Choice(a.place, a.offer, a.distance, secondOffer);
}

// Hartigan's rule, as in assembly/dense/assign.ts. With memory, a row's own centre was made from other rows.
fn choiceOf(place: u32, centre: u32, gauge: f32, state: Row) -> Choice {
  let distance = lengthOf(gauge);
  var discount = 0f;
  if (params.settings.mostDiscount > 0 && centre >= u32(params.settings.fixedCount)) {
    discount = min(1, state.weight) * min(params.settings.mostDiscount, 0.5 / max(stiffness[centre], 0x1p-60f));
  }
  let springsBack = centre == state.label && params.settings.memory == 0;
  return Choice(place, distance + select(-discount, discount, springsBack), distance, FAR);
}
