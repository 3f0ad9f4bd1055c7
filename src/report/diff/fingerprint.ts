/** 53-bit hashes, which a `Float64Array` holds exactly. They tell runs apart; they are no defence. */

const HIGH = 2 ** 32;

function stir(word: number, by: number): number {
  const mixed = Math.imul(word ^ (word >>> 15), by);
  return mixed ^ (mixed >>> 13);
}

/** Depends on the order of its arguments. */
export function combine(a: number, b: number): number {
  const low = stir(
    stir(a ^ 0x2545f491, 0x9e3779b1) + (b | 0) + stir(b / HIGH, 0x7feb352d),
    0x846ca68b,
  );
  const high = stir(stir((a / HIGH) ^ low, 0x2c1b3c6d) + stir(b, 0x297a2d39) + (a | 0), 0x5bd1e995);
  return (high >>> 11) * HIGH + (stir(low + stir(a / HIGH, 0x68e31da5), 0x1b56c4e9) >>> 0);
}

export function fingerprint(text: string): number {
  let low = 0x811c9dc5;
  let high = text.length;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    low = stir(low ^ code, 0x01000193);
    high = stir(high + code, 0x9e3779b1);
  }
  return combine(low >>> 0, high >>> 0);
}
