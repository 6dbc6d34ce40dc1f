spec totals_per_customer(orders: List[Order]) -> Dict[Str, Int] {
    totals = {}
    for o in orders {
        totals[o.customer] = totals.get(o.customer, 0) + o.amount
    }
    return totals
}

record Order {
    customer: Str
    amount: Int
}
