spec days_in_month(year: Int, month: Int) -> Int {
    leap = year % 4 == 0 and (year % 100 != 0 or year % 400 == 0)
    if month == 2 {
        29 if leap else 28
    } elif month in [4, 6, 9, 11] {
        30
    } else {
        31
    }
}
