// Block(top left, top right, bottom left, bottom right).
type Bits = Bit(Int) | Block(Bits, Bits, Bits, Bits)

fn valid(level: Int, m: Bits) -> Bool {
    match m {
        Bit(b) => level == 0 && (b == 0 || b == 1),
        Block(p, q, r, s) =>
            level >= 1 && valid(level - 1, p) && valid(level - 1, q) && valid(level - 1, r) && valid(level - 1, s),
    }
}

fn xor(l: Bits, r: Bits) -> Bits {
    match (l, r) {
        (Bit(a), Bit(b)) => Bit((a + b) % 2),
        (Block(l11, l12, l21, l22), Block(r11, r12, r21, r22)) =>
            Block(xor(l11, r11), xor(l12, r12), xor(l21, r21), xor(l22, r22)),
        _ => l,
    }
}

fn compose(l: Bits, r: Bits) -> Bits {
    match (l, r) {
        (Bit(a), Bit(b)) => Bit(a * b % 2),
        (Block(l11, l12, l21, l22), Block(r11, r12, r21, r22)) => {
            let c11 = xor(compose(l11, r11), compose(l12, r21));
            let c12 = xor(compose(l11, r12), compose(l12, r22));
            let c21 = xor(compose(l21, r11), compose(l22, r21));
            let c22 = xor(compose(l21, r12), compose(l22, r22));
            Block(c11, c12, c21, c22)
        }
        _ => l,
    }
}

// The product over F2 of two n by n generator matrices, n = 2^level.
// expect: O(n^2.81)
spec concatenate_codes(outer: Bits, inner: Bits, level: Int) -> Bits requires valid(level, outer) && valid(level, inner) {
    compose(outer, inner)
}
