// What an index out of range gives.

impl Default for Int {
    fn default() -> Int {
        int(0)
    }
}

impl<T: Value> Default for List<T> {
    fn default() -> List<T> {
        List::Nil
    }
}

impl<T: Value + Default> Default for Shared<T> {
    fn default() -> Shared<T> {
        share(T::default())
    }
}

impl<T: Value + Default> List<T> {
    /// `xs[index]`
    pub fn at(&self, index: &Int) -> T {
        usize::try_from(&index.0).ok().and_then(|index| self.iter().nth(index)).cloned().unwrap_or_default()
    }
}
