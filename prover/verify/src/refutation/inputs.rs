//! Inputs that neither enumeration nor small random values come to: large numbers, and long lists with repeats.

use fastrand::Rng;
use itertools::Itertools;
use specc_kernel::Term;
use specc_logic::{Logic, numbers_in};
use specc_vm::{Int, Type, Value};

/// How many of the largest constants are landmarks.
const CONSTANTS: usize = 24;
const LONGEST_WORD: usize = 12;

/// The neighbours, doubles and squares of the constants behind a formula, and the limits of machine words. The
/// smallest come first, since a spec may be too slow for the rest.
pub fn landmarks(logic: &Logic, formula: Term) -> Vec<Int> {
    let reached = logic.functions.reachable(&logic.functions_in(formula));
    let numbers = reached.into_iter().flat_map(|f| &logic.program()[f].code).flat_map(numbers_in);
    let constants = numbers.map(|number| number * number.signum()).filter(|constant| *constant > Int::from(2));
    let near = |it: Int| [&it - 1, &it + 1, &it * 2, &it * &it, it];
    let words = [8, 16, 32, 64].map(|bits| Int::ONE << bits);
    let positive = constants.sorted().dedup().tail(CONSTANTS).flat_map(near).chain(words).sorted().dedup();
    positive.flat_map(|number| [number.clone(), -number]).collect()
}

/// The values with a number in the place of one of their integers, which `place` chooses, unless they have none.
pub fn with_number(logic: &Logic, values: &[Value], types: &[Type], place: usize, number: &Int) -> Option<Vec<Value>> {
    let mut count = 0;
    with_integers(logic, values, types, &mut |old| {
        count += 1;
        old.clone()
    });
    let mut is_next = (0..count).map(|index| index == place % count);
    let mut choose = |old: &Int| if is_next.next() == Some(true) { number } else { old }.clone();
    (count > 0).then(|| with_integers(logic, values, types, &mut choose))
}

fn with_integers(logic: &Logic, values: &[Value], types: &[Type], image: &mut dyn FnMut(&Int) -> Int) -> Vec<Value> {
    let each = values.iter().zip(types).map(|pair| match pair {
        (Value::Int(old), Type::Int) => Value::Int(image(old)),
        (Value::Data(data), &Type::Data(id)) => {
            let types = &logic.program()[id].constructors[data.tag() as usize].fields;
            Value::data(data.tag(), with_integers(logic, data.fields(), types, image))
        }
        (other, _) => other.clone(),
    });
    each.collect()
}

/// The values with each list made from one word over two elements, unless there is no list. One list may be the word,
/// and the others are runs of its prefixes, so they nearly match it in many places.
pub fn with_repeats(logic: &Logic, mut values: Vec<Value>, types: &[Type], seed: u64) -> Option<Vec<Value>> {
    let lists = types.iter().enumerate().filter_map(|(index, &ty)| Some((index, logic.element_of(ty)?))).collect_vec();
    let mut random = Rng::with_seed(seed);
    let (whole, rarity) = (random.choice(&lists)?.0, random.u8(2..5));
    let word = (0..random.usize(2..=LONGEST_WORD)).map(|_| usize::from(random.u8(..rarity) == 0)).collect_vec();
    for &(index, element) in &lists {
        let pieces = if index == whole && lists.len() > 1 { 0 } else { random.usize(1..5) };
        let prefixes = (0..pieces).flat_map(|_| &word[..random.usize(1..=word.len())]).collect_vec();
        let elements = logic.all_values(&[element]).take(2).flatten().collect_vec();
        logic.charge(40 * (prefixes.len() + word.len()));
        let items = prefixes.into_iter().chain(&word).map(|&letter| elements[letter % elements.len()].clone());
        values[index] = items.rfold(Value::data(0, Vec::new()), |rest, item| Value::data(1, vec![item, rest]));
    }
    Some(values)
}
