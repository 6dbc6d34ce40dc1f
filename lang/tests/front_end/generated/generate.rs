//! Makes random programs that are well typed and that halt.

use super::{Arith, Expr, Place, Statement, Step, Test, Type};

const TYPES: [Type; 7] = [Type::Int, Type::Int, Type::Int, Type::Row, Type::Grid, Type::Item, Type::Pair];

struct Generator {
    random: fastrand::Rng,
    /// The variables in scope, each with whether the statement at hand may assign it.
    scope: Vec<(usize, Type, bool)>,
    variable_count: usize,
    is_in_loop: bool,
    /// In an operand, where the evaluator's order of working would matter.
    is_in_operand: bool,
}

/// Of a function from an integer and a row to a grid.
pub fn body(seed: u64) -> Expr {
    let (random, scope) = (fastrand::Rng::with_seed(seed), vec![(0, Type::Int, false), (1, Type::Row, false)]);
    let mut generator = Generator { random, scope, variable_count: 2, is_in_loop: false, is_in_operand: false };
    let mut statements: Vec<_> = TYPES[1..].iter().map(|&ty| generator.declaration(ty, true, 1)).collect();
    (0..4).for_each(|_| generator.statement(3, &mut statements));
    Expr::Block(statements, Box::new(generator.summary()))
}

fn arith(op: Arith, left: Expr, right: Expr) -> Expr {
    Expr::Arith(op, Box::new(left), Box::new(right))
}

fn field(whole: Expr, ty: Type, place: usize) -> Expr {
    Expr::Part(Box::new(whole), Step::Field(ty, place))
}

/// All that a value holds, as a grid.
fn shown(value: &dyn Fn() -> Expr, ty: Type) -> Expr {
    let both = |front, back| Expr::Append(Box::new(front), Box::new(back));
    let part = |place, part_type| shown(&|| field(value(), ty, place), part_type);
    match ty {
        Type::Int => Expr::Build(Type::Grid, vec![Expr::Build(Type::Row, vec![value()])]),
        Type::Row => Expr::Build(Type::Grid, vec![value()]),
        Type::Grid => value(),
        Type::Item => both(part(0, Type::Int), part(1, Type::Row)),
        Type::Pair => both(part(0, Type::Int), part(1, Type::Item)),
    }
}

impl Generator {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())]
    }

    fn variable(&mut self, ty: Type, is_mutable: bool) -> usize {
        self.scope.push((self.variable_count, ty, is_mutable));
        self.variable_count += 1;
        self.variable_count - 1
    }

    /// Shows most of the variables. The others need not outlive their loops.
    fn summary(&mut self) -> Expr {
        let chosen = self.scope.iter().filter(|_| self.random.u8(..4) > 0);
        chosen.fold(Expr::Build(Type::Grid, Vec::new()), |others, &(variable, ty, _)| {
            Expr::Append(Box::new(shown(&|| Expr::Variable(variable), ty)), Box::new(others))
        })
    }

    fn operand(&mut self, ty: Type, depth: u32) -> Expr {
        let (scope, was_in_operand) = (self.scope.clone(), std::mem::replace(&mut self.is_in_operand, true));
        let was_in_loop = std::mem::take(&mut self.is_in_loop);
        self.scope.iter_mut().for_each(|variable| variable.2 = false);
        let operand = self.value(ty, depth.saturating_sub(1));
        (self.scope, self.is_in_operand, self.is_in_loop) = (scope, was_in_operand, was_in_loop);
        operand
    }

    fn small(&mut self, depth: u32) -> Expr {
        arith(
            Arith::Sub,
            arith(Arith::Rem, self.operand(Type::Int, depth), Expr::Number(5)),
            Expr::Number(self.pick(&[0, 0, 1])),
        )
    }

    fn value(&mut self, ty: Type, depth: u32) -> Expr {
        let variables: Vec<_> = self.scope.iter().filter(|it| it.1 == ty).map(|it| it.0).collect();
        let choice = if depth == 0 { self.random.u8(..4) } else { self.random.u8(..10) };
        let mut part = |ty| self.operand(ty, depth);
        match (choice, ty) {
            (0..=2, _) if !variables.is_empty() => Expr::Variable(self.pick(&variables)),
            (4, _) => Expr::If(
                Box::new(self.test(depth)),
                Box::new(self.value(ty, depth - 1)),
                Box::new(self.value(ty, depth - 1)),
            ),
            (5, _) => {
                let (outside, mut statements) = (self.scope.len(), Vec::new());
                (0..2).for_each(|_| self.statement(depth - 1, &mut statements));
                let value = self.value(ty, depth - 1);
                self.scope.truncate(outside);
                Expr::Block(statements, Box::new(value))
            }
            (6, Type::Int) => Expr::Part(Box::new(part(Type::Row)), Step::Index(Box::new(self.small(depth)), ty)),
            (6, Type::Row) => Expr::Part(Box::new(part(Type::Grid)), Step::Index(Box::new(self.small(depth)), ty)),
            (7, Type::Int) => field(part(Type::Item), Type::Item, 0),
            (7, Type::Row) => field(part(Type::Item), Type::Item, 1),
            (7, Type::Item) => field(part(Type::Pair), Type::Pair, 1),
            (8.., Type::Int) => {
                let (left, right) = (part(ty), part(ty));
                arith(self.pick(&[Arith::Add, Arith::Sub, Arith::Div]), left, right)
            }
            (8.., Type::Row | Type::Grid) => {
                let list = Expr::Append(Box::new(part(ty)), Box::new(part(ty)));
                Expr::Slice(Box::new(list), Box::new(self.small(depth)), Box::new(Expr::Number(5)))
            }
            (_, Type::Int) => Expr::Number(self.random.i64(0..9)),
            (_, Type::Row) => Expr::Build(ty, (0..3).map(|_| part(Type::Int)).collect()),
            (_, Type::Grid) => Expr::Build(ty, (0..2).map(|_| part(Type::Row)).collect()),
            (_, Type::Item) => Expr::Build(ty, vec![part(Type::Int), part(Type::Row)]),
            (_, Type::Pair) => Expr::Build(ty, vec![part(Type::Int), part(Type::Item)]),
        }
    }

    fn test(&mut self, depth: u32) -> Test {
        let ty = self.pick(&TYPES);
        Test(self.operand(ty, depth), self.pick(&["<", "<=", ">", ">=", "==", "!="]), self.operand(ty, depth))
    }

    fn place(&mut self) -> Option<(Place, Type)> {
        let mutable: Vec<_> = self.scope.iter().filter(|it| it.2).copied().collect();
        let (variable, mut ty, _) = self.random.choice(mutable)?;
        let mut steps = Vec::new();
        while ty != Type::Int && self.random.u8(..4) > 0 {
            let (whole, place) = (ty, self.random.usize(..2));
            ty = match (whole, place) {
                (Type::Grid, _) | (Type::Item, 1) => Type::Row,
                (Type::Pair, 1) => Type::Item,
                _ => Type::Int,
            };
            let is_list = matches!(whole, Type::Row | Type::Grid);
            steps.push(if is_list { Step::Index(Box::new(self.small(1)), ty) } else { Step::Field(whole, place) });
        }
        Some((Place(variable, steps), ty))
    }

    fn declaration(&mut self, ty: Type, is_mutable: bool, depth: u32) -> Statement {
        let value = self.value(ty, depth);
        Statement::Let { variable: self.variable(ty, is_mutable), is_mutable, ty, value }
    }

    fn block(&mut self, depth: u32) -> Vec<Statement> {
        let (outside, mut statements) = (self.scope.len(), Vec::new());
        (0..self.random.u8(..4)).for_each(|_| self.statement(depth - 1, &mut statements));
        self.scope.truncate(outside);
        statements
    }

    fn loop_body(&mut self, depth: u32) -> Vec<Statement> {
        let was_in_loop = std::mem::replace(&mut self.is_in_loop, true);
        let body = self.block(depth);
        self.is_in_loop = was_in_loop;
        body
    }

    fn jump(&mut self) -> Option<Statement> {
        match self.random.u8(..5) {
            0..2 if self.is_in_loop => Some(Statement::Break),
            2..4 if self.is_in_loop => Some(Statement::Continue),
            4 if !self.is_in_operand => Some(Statement::Return(self.summary())),
            _ => None,
        }
    }

    fn statement(&mut self, depth: u32, out: &mut Vec<Statement>) {
        let outside = self.scope.len();
        let statement = match (self.random.u8(..if depth == 0 { 8 } else { 18 }), self.place(), self.place()) {
            (0..2, Some((place, Type::Int)), _) => {
                Statement::Assign(place, Some(self.pick(&[Arith::Add, Arith::Sub])), self.value(Type::Int, depth))
            }
            (2, Some((place, Type::Int)), _) => Statement::Assign(place, Some(Arith::Mul), self.small(depth)),
            (0..4, Some((place, ty)), _) => Statement::Assign(place, None, self.value(ty, depth)),
            (4, Some((first, a)), Some((second, b))) => {
                Statement::AssignBoth([first, second], [self.operand(a, 1), self.operand(b, 1)])
            }
            (5..=6, ..) => Statement::If(self.test(1), Vec::from_iter(self.jump()), Vec::new()),
            (8..10, ..) => Statement::If(self.test(depth), self.block(depth), self.block(depth)),
            (10, ..) => {
                let (row, empty) = (self.operand(Type::Row, depth), self.block(depth));
                Statement::Match(
                    row,
                    empty,
                    [Type::Int, Type::Row].map(|ty| self.variable(ty, false)),
                    self.block(depth),
                )
            }
            (11..13, ..) => {
                let end = self.small(depth);
                Statement::Count(self.variable(Type::Int, false), end, self.loop_body(depth))
            }
            (13..15, ..) => {
                let row = self.operand(Type::Row, depth);
                Statement::Each(self.variable(Type::Int, false), row, self.loop_body(depth))
            }
            (15.., ..) => self.counted_while(depth, out),
            _ => {
                let (ty, is_mutable) = (self.pick(&TYPES), self.random.bool());
                return out.push(self.declaration(ty, is_mutable, depth));
            }
        };
        self.scope.truncate(outside);
        out.push(statement);
    }

    /// Its counter is its own, so that it ends.
    fn counted_while(&mut self, depth: u32, out: &mut Vec<Statement>) -> Statement {
        let variable = self.variable(Type::Int, false);
        out.push(Statement::Let { variable, is_mutable: true, ty: Type::Int, value: Expr::Number(0) });
        let counter = |sign| Test(Expr::Variable(variable), sign, Expr::Number(3));
        let mut body = vec![Statement::Assign(Place(variable, Vec::new()), Some(Arith::Add), Expr::Number(1))];
        let test = self.random.bool().then(|| counter("<"));
        if test.is_none() {
            let returns = !self.is_in_operand && self.random.u8(..4) == 0;
            body.push(Statement::If(
                counter(">"),
                vec![if returns { Statement::Return(self.summary()) } else { Statement::Break }],
                Vec::new(),
            ));
        }
        body.extend(self.loop_body(depth));
        Statement::While(test, body)
    }
}
