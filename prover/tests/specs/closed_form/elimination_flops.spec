// The arithmetic operations in the LU factorisation of an n by n matrix.
// expect: O(1)
spec flops(n: Int) -> Int {
    sum([1 + sum([2 for j in k + 1..n]) for k in 0..n for i in k + 1..n])
}
