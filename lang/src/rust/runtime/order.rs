// Lists are ordered as in a dictionary.

impl<T: Value + Eq> Eq for List<T> {}

impl<T: Value + PartialOrd> PartialOrd for List<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        self.iter().partial_cmp(other.iter())
    }
}

impl<T: Value + Ord> Ord for List<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.iter().cmp(other.iter())
    }
}

impl<T: Value + Eq> Eq for Shared<T> {}

impl<T: Value + PartialOrd> PartialOrd for Shared<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        deep(|| T::partial_cmp(self, other))
    }
}

impl<T: Value + Ord> Ord for Shared<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        deep(|| T::cmp(self, other))
    }
}
