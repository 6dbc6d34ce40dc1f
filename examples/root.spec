// The integer square root: what it is, with no word on how to find it.
spec root(n: Int) -> Int
    requires n >= 0
    ensures result >= 0 && result * result <= n && n < (result + 1) * (result + 1);
