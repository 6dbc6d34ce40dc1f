// A text is a list of code points.

impl From<&str> for List<Int> {
    fn from(text: &str) -> List<Int> {
        list(text.chars().map(|character| int(u32::from(character))))
    }
}

impl Display for List<Int> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let characters = self.iter().map(|code| u32::try_from(&code.0).ok().and_then(char::from_u32));
        f.pad(&characters.map(|it| it.unwrap_or(char::REPLACEMENT_CHARACTER)).collect::<String>())
    }
}
