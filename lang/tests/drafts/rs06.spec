spec brackets_match(s: String) -> Bool {
    let mut stack = Vec::new();
    for c in s.chars() {
        match c {
            '(' => stack.push(')'),
            '[' => stack.push(']'),
            ')' | ']' => if stack.pop() != Some(c) { return false; },
            _ => {}
        }
    }
    stack.is_empty()
}
