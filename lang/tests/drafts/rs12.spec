const FREE_SHIPPING: Int = 5_000;

spec checkout(items: List<(Int, Int)>, member: Bool) -> Int {
    let subtotal: Int = sum([qty * price for (qty, price) in items]);
    let discount = if member { subtotal / 10 } else { 0 };
    let shipping = if subtotal >= FREE_SHIPPING { 0 } else { 499 };
    subtotal - discount + shipping
}
