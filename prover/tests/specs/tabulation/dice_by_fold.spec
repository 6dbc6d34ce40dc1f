// expect: O(n k^2 log l + m)
spec rolls(dice: Int, faces: Int, target: Int) -> Int requires dice >= 0 && faces >= 1 {
    if dice == 0 { if target == 0 { 1 } else { 0 } }
    else { fold(1..=faces, 0, |ways, face| ways + rolls(dice - 1, faces, target - face)) }
}
