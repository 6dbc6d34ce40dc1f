//! Integers of any size, lists that share their tails, and recursion of any depth.

use std::cell::Cell;
use std::cmp::Ordering;
use std::fmt::{self, Debug, Display, Formatter};
use std::ops::{Add, Deref, Div, Mul, Rem, Sub};
use std::sync::Arc;

use dashu_int::IBig;
use dashu_int::ops::{DivEuclid, RemEuclid};

/// A clone of a value shares its parts, and `{:?}` prints it as specc does, but for records, text, dates and cents.
pub trait Value: Clone + PartialEq + Debug + Send + Sync {}

impl<T: Clone + PartialEq + Debug + Send + Sync> Value for T {}

/// Division is Euclidean, with `a / 0 == 0` and `a % 0 == a`.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Int(pub IBig);

pub fn int(value: impl Into<IBig>) -> Int {
    Int(value.into())
}

pub fn digits(decimal: &str) -> Int {
    Int(decimal.parse().expect("a whole number"))
}

/// `from..end`
pub fn ints(from: Int, end: Int) -> impl Iterator<Item = Int> {
    std::iter::successors(Some(from), |i| Some(i + 1)).take_while(move |i| *i < end)
}

macro_rules! operator {
    ($Op:ident, $op:ident, |$a:ident, $b:ident| $value:expr) => {
        impl $Op<&Int> for &Int {
            type Output = Int;
            fn $op(self, other: &Int) -> Int {
                let ($a, $b) = (&self.0, &other.0);
                Int($value)
            }
        }
        operator!($Op, $op, Int, Int, |a, b| &a, &b);
        operator!($Op, $op, Int, &Int, |a, b| &a, b);
        operator!($Op, $op, &Int, Int, |a, b| a, &b);
        operator!($Op, $op, Int, i32, |a, b| &a, &int(b));
        operator!($Op, $op, &Int, i32, |a, b| a, &int(b));
        operator!($Op, $op, i32, Int, |a, b| &int(a), &b);
        operator!($Op, $op, i32, &Int, |a, b| &int(a), b);
    };
    ($Op:ident, $op:ident, $A:ty, $B:ty, |$a:ident, $b:ident| $left:expr, $right:expr) => {
        impl $Op<$B> for $A {
            type Output = Int;
            fn $op(self, $b: $B) -> Int {
                let $a = self;
                <&Int as $Op<&Int>>::$op($left, $right)
            }
        }
    };
}

operator!(Add, add, |a, b| a + b);
operator!(Sub, sub, |a, b| a - b);
operator!(Mul, mul, |a, b| a * b);
operator!(Div, div, |a, b| if b.is_zero() { IBig::ZERO } else { a.div_euclid(b) });
operator!(Rem, rem, |a, b| if b.is_zero() { a.clone() } else { a.rem_euclid(b).into() });

impl PartialEq<i32> for Int {
    fn eq(&self, other: &i32) -> bool {
        self.0 == IBig::from(*other)
    }
}

impl PartialOrd<i32> for Int {
    fn partial_cmp(&self, other: &i32) -> Option<Ordering> {
        self.0.partial_cmp(&IBig::from(*other))
    }
}

impl Display for Int {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        Display::fmt(&self.0, f)
    }
}

impl Debug for Int {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        Display::fmt(self, f)
    }
}

#[derive(Clone, PartialEq)]
pub enum List<T: Value> {
    Nil,
    Cons(T, Shared<List<T>>),
}

pub fn cons<T: Value>(head: T, tail: List<T>) -> List<T> {
    List::Cons(head, share(tail))
}

pub fn list<T: Value>(items: impl IntoIterator<Item = T, IntoIter: DoubleEndedIterator>) -> List<T> {
    items.into_iter().rfold(List::Nil, |tail, head| cons(head, tail))
}

impl<T: Value> List<T> {
    pub fn iter(&self) -> impl Iterator<Item = &T> {
        let mut rest = self;
        std::iter::from_fn(move || {
            let List::Cons(head, tail) = rest else { return None };
            rest = tail;
            Some(head)
        })
    }
}

impl<T: Value> Debug for List<T> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

/// A part of a value, which may lie at any depth. It is empty only while it is dropped.
#[derive(Clone)]
pub struct Shared<T: Send + Sync>(Option<Arc<T>>);

pub fn share<T: Value>(value: T) -> Shared<T> {
    Shared(Some(Arc::new(value)))
}

impl<T: Value> Shared<T> {
    pub fn get(&self) -> T {
        T::clone(self)
    }
}

impl<T: Value> Deref for Shared<T> {
    type Target = T;
    fn deref(&self) -> &T {
        self.0.as_ref().expect("it has not been dropped")
    }
}

impl<T: Value> PartialEq for Shared<T> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq::<T>(&**self, &**other) || deep(|| **self == **other)
    }
}

impl<T: Value> Debug for Shared<T> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        if has_room() { T::fmt(self, f) } else { f.write_str(&on_new_stack(|| format!("{:?}", **self))) }
    }
}

impl<T: Send + Sync> Drop for Shared<T> {
    fn drop(&mut self) {
        if let Some(last) = self.0.take().and_then(Arc::into_inner) {
            deep(|| drop(last));
        }
    }
}

thread_local! {
    /// Where this thread's stack was first used, and how many bytes from there are taken to be free.
    static STACK: Cell<(Option<usize>, usize)> = const { Cell::new((None, 64 << 10)) };
}

/// Recursion that outgrows its stack goes on in a new thread, so only memory limits its depth.
pub fn deep<R: Send>(work: impl FnOnce() -> R + Send) -> R {
    if has_room() { work() } else { on_new_stack(work) }
}

fn has_room() -> bool {
    let (start, room) = STACK.get();
    let here = (&raw const room).addr();
    STACK.set((start.or(Some(here)), room));
    start.is_none_or(|start| start.abs_diff(here) < room)
}

#[cold]
fn on_new_stack<R: Send>(work: impl FnOnce() -> R + Send) -> R {
    const SIZE: usize = 256 << 20;
    const MARGIN: usize = 4 << 20;
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(SIZE).spawn_scoped(scope, || {
            STACK.set((None, SIZE - MARGIN));
            work()
        });
        thread.expect("memory for the stack").join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
