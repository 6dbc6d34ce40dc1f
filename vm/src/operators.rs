//! The one definition of the operators on integers.

use std::fmt;

use dashu_int::ops::{DivEuclid, RemEuclid};

use crate::{Arith, Compare, Int};

impl Arith {
    pub const ALL: [Arith; 5] = [Arith::Add, Arith::Sub, Arith::Mul, Arith::Div, Arith::Rem];

    pub fn apply(self, left: &Int, right: &Int) -> Int {
        match self {
            Arith::Add => left + right,
            Arith::Sub => left - right,
            Arith::Mul => left * right,
            Arith::Div if right.is_zero() => Int::ZERO,
            Arith::Rem if right.is_zero() => left.clone(),
            Arith::Div => left.div_euclid(right),
            Arith::Rem => left.rem_euclid(right).into(),
        }
    }
}

impl Compare {
    pub const ALL: [Compare; 4] = [Compare::Eq, Compare::Ne, Compare::Lt, Compare::Le];

    pub fn holds(self, left: &Int, right: &Int) -> bool {
        match self {
            Compare::Eq => left == right,
            Compare::Ne => left != right,
            Compare::Lt => left < right,
            Compare::Le => left <= right,
        }
    }
}

impl fmt::Display for Arith {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Arith::Add => "+",
            Arith::Sub => "-",
            Arith::Mul => "*",
            Arith::Div => "/",
            Arith::Rem => "%",
        })
    }
}

impl fmt::Display for Compare {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Compare::Eq => "==",
            Compare::Ne => "!=",
            Compare::Lt => "<",
            Compare::Le => "<=",
        })
    }
}
