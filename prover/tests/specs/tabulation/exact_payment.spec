// Can some of the open invoices add up to exactly the payment?
// expect: O(n m)
spec reconciles(payment: Int, invoices: List<Int>) -> Bool
    requires payment >= 0 && all([amount > 0 for amount in invoices])
{
    match invoices {
        [] => payment == 0,
        [amount, ..rest] => reconciles(payment, rest) || (amount <= payment && reconciles(payment - amount, rest)),
    }
}
