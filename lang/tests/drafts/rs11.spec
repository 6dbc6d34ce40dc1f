struct Booking { start: Int, end: Int }

spec is_free(bookings: &[Booking], start: Int, end: Int) -> bool {
    !bookings.iter().any(|b| b.start < end && start < b.end)
}
