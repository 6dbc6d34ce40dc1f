fn accrue(month: Int, term: Int, owed: Int, repayment: Int, rate_bp: Int, interest: Int) -> Int {
    if month > term {
        interest
    } else {
        accrue(month + 1, term, owed - repayment, repayment, rate_bp, interest + owed * rate_bp)
    }
}

// The interest, in ten-thousandths, on a loan whose principal is repaid in equal instalments.
// expect: O(1)
spec total_interest(principal: Int, repayment: Int, rate_bp: Int, term: Int) -> Int {
    accrue(1, term, principal, repayment, rate_bp, 0)
}
