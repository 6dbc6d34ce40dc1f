//! What the manual says that a generated program means.

use std::collections::HashMap;

use super::{Arith, Expr, Int, Place, Statement, Step, Test, Type, Value};

enum Jump {
    Break,
    Continue,
    Return(Value),
}

type Outcome<T> = Result<T, Jump>;

struct Variables(HashMap<usize, Value>);

pub fn call(body: &Expr, args: [Value; 2]) -> Value {
    match Variables(args.into_iter().enumerate().collect()).value(body) {
        Ok(value) | Err(Jump::Return(value)) => value,
        Err(_) => panic!("a jump left the function"),
    }
}

impl Value {
    fn int(self) -> Int {
        let Value::Int(int) = self else { panic!("{self:?} is no integer") };
        int
    }

    fn parts(&mut self) -> &mut Vec<Value> {
        let Value::Parts(parts) = self else { panic!("an integer has no parts") };
        parts
    }
}

impl Variables {
    fn value(&mut self, expr: &Expr) -> Outcome<Value> {
        Ok(match expr {
            Expr::Number(number) => Value::Int((*number).into()),
            Expr::Variable(variable) => self.0[variable].clone(),
            Expr::Arith(op, left, right) => Value::Int(op.apply(&self.value(left)?.int(), &self.value(right)?.int())),
            Expr::Build(_, parts) => Value::Parts(parts.iter().map(|part| self.value(part)).collect::<Outcome<_>>()?),
            Expr::Part(whole, step) => match (self.value(whole)?.parts().get(self.position(step)?), step) {
                (Some(part), _) => part.clone(),
                (None, Step::Index(_, Type::Int)) => Value::Int(0.into()),
                (None, _) => Value::Parts(Vec::new()),
            },
            Expr::Slice(list, start, end) => {
                let (mut list, range) = (self.value(list)?, self.value(start)?.int()..self.value(end)?.int());
                let inside = list.parts().drain(..).enumerate().filter(|(index, _)| range.contains(&Int::from(*index)));
                Value::Parts(inside.map(|(_, element)| element).collect())
            }
            Expr::Append(front, back) => {
                Value::Parts([&self.value(front)?.parts()[..], self.value(back)?.parts()].concat())
            }
            Expr::If(test, yes, no) => {
                let branch = if self.holds(test)? { yes } else { no };
                self.value(branch)?
            }
            Expr::Block(statements, value) => {
                self.run(statements)?;
                self.value(value)?
            }
        })
    }

    fn position(&mut self, step: &Step) -> Outcome<usize> {
        Ok(match step {
            Step::Field(_, place) => *place,
            Step::Index(index, _) => usize::try_from(self.value(index)?.int()).unwrap_or(usize::MAX),
        })
    }

    fn holds(&mut self, Test(left, sign, right): &Test) -> Outcome<bool> {
        let order = self.value(left)?.cmp(&self.value(right)?);
        Ok(match *sign {
            "<" => order.is_lt(),
            "<=" => order.is_le(),
            ">" => order.is_gt(),
            ">=" => order.is_ge(),
            "==" => order.is_eq(),
            _ => order.is_ne(),
        })
    }

    fn store(&mut self, Place(variable, steps): &Place, op: Option<Arith>, value: Value) -> Outcome<()> {
        let positions = steps.iter().map(|step| self.position(step)).collect::<Outcome<Vec<_>>>()?;
        let whole = self.0.get_mut(variable).unwrap();
        if let Some(part) = positions.into_iter().try_fold(whole, |whole, position| whole.parts().get_mut(position)) {
            *part = op.map_or(value.clone(), |op| Value::Int(op.apply(&part.clone().int(), &value.int())));
        }
        Ok(())
    }

    /// Whether the loop goes on.
    fn turn(&mut self, body: &[Statement]) -> Outcome<bool> {
        match self.run(body) {
            Ok(()) | Err(Jump::Continue) => Ok(true),
            Err(Jump::Break) => Ok(false),
            Err(jump) => Err(jump),
        }
    }

    fn walk(&mut self, variable: usize, items: Vec<Value>, body: &[Statement]) -> Outcome<()> {
        for item in items {
            self.0.insert(variable, item);
            if !self.turn(body)? {
                break;
            }
        }
        Ok(())
    }

    fn run(&mut self, statements: &[Statement]) -> Outcome<()> {
        for statement in statements {
            match statement {
                Statement::Let { variable, value, .. } => {
                    let value = self.value(value)?;
                    self.0.insert(*variable, value);
                }
                Statement::Assign(place, op, value) => {
                    let value = self.value(value)?;
                    self.store(place, *op, value)?;
                }
                Statement::AssignBoth(places, [first, second]) => {
                    for (place, value) in places.iter().zip([self.value(first)?, self.value(second)?]) {
                        self.store(place, None, value)?;
                    }
                }
                Statement::If(test, yes, no) => {
                    let branch = if self.holds(test)? { yes } else { no };
                    self.run(branch)?;
                }
                Statement::Match(row, empty, [head, tail], other) => match self.value(row)?.parts().split_first() {
                    None => self.run(empty)?,
                    Some((first, rest)) => {
                        self.0.extend([(*head, first.clone()), (*tail, Value::Parts(rest.to_vec()))]);
                        self.run(other)?;
                    }
                },
                Statement::Count(variable, end, body) => {
                    let end = i64::try_from(self.value(end)?.int()).unwrap();
                    self.walk(*variable, (0..end).map(|it| Value::Int(it.into())).collect(), body)?;
                }
                Statement::Each(variable, row, body) => {
                    let items = self.value(row)?.parts().clone();
                    self.walk(*variable, items, body)?;
                }
                Statement::While(test, body) => {
                    while test.as_ref().map_or(Ok(true), |test| self.holds(test))? && self.turn(body)? {}
                }
                Statement::Break => return Err(Jump::Break),
                Statement::Continue => return Err(Jump::Continue),
                Statement::Return(value) => return Err(Jump::Return(self.value(value)?)),
            }
        }
        Ok(())
    }
}
