fn invoice(units: Int, price: Int) -> Int {
    let net = units * price;
    net + net / 50 + 15
}

// The most units in stock that the cash can buy, with a 2% commission and a flat fee.
// expect: O(log n)
spec order_size(cash: Int, price: Int, in_stock: Int) -> Int requires price > 0 {
    maximum([q for q in 1..=in_stock if invoice(q, price) <= cash], 0)
}
