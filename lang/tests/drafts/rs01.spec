struct Order {
    customer: String,
    qty: Int,
    price: Int,
}

spec customer_total(orders: Vec<Order>, name: String) -> Int {
    sum([o.qty * o.price for o in orders if o.customer == name])
}
