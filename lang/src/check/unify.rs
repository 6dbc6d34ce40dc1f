//! Solves equations between types.

use crate::limits;
use crate::types::{Head, LIST, Ty};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Clash {
    Different,
    ContainsItself,
    TooLarge,
}

pub struct Unifier {
    pub inferred: Vec<Option<Ty>>,
}

impl Unifier {
    pub fn fresh(&mut self) -> Ty {
        self.inferred.push(None);
        Ty::Unknown(self.inferred.len() - 1)
    }

    pub fn several(&mut self, count: usize) -> Vec<Ty> {
        (0..count).map(|_| self.fresh()).collect()
    }

    /// Looks through what has been inferred, as far as the outermost constructor.
    pub fn follow<'a>(&'a self, mut ty: &'a Ty) -> &'a Ty {
        while let Ty::Unknown(index) = ty
            && let Some(known) = &self.inferred[*index]
        {
            ty = known;
        }
        ty
    }

    /// Likewise, and through a unit.
    pub fn head<'a>(&'a self, ty: &'a Ty) -> &'a Ty {
        match self.follow(ty) {
            Ty::Unit(_) => &Ty::Int,
            head => head,
        }
    }

    pub fn is_list(&self, ty: &Ty) -> bool {
        matches!(self.head(ty), Ty::Data(Head::Declared(LIST), _))
    }

    /// The type with all that is known filled in.
    pub fn resolve(&self, ty: &Ty) -> Result<Ty, Clash> {
        self.resolve_within(ty, None, &mut { limits::TYPE_SIZE })
    }

    pub fn unify(&mut self, left: &Ty, right: &Ty) -> Result<(), Clash> {
        self.unify_within(left, right, &mut { limits::TYPE_SIZE })
    }

    fn resolve_within(&self, ty: &Ty, forbidden: Option<usize>, room: &mut usize) -> Result<Ty, Clash> {
        *room = room.checked_sub(1).ok_or(Clash::TooLarge)?;
        match self.follow(ty) {
            Ty::Unknown(index) if forbidden == Some(*index) => Err(Clash::ContainsItself),
            Ty::Data(head, parts) => {
                let parts = parts.iter().map(|part| self.resolve_within(part, forbidden, room));
                Ok(Ty::Data(*head, parts.collect::<Result<_, _>>()?))
            }
            simple => Ok(simple.clone()),
        }
    }

    fn unify_within(&mut self, left: &Ty, right: &Ty, room: &mut usize) -> Result<(), Clash> {
        match (self.follow(left).clone(), self.follow(right).clone()) {
            (Ty::Unknown(a), Ty::Unknown(b)) if a == b => {}
            // The younger points to the older, which keeps chains short.
            (Ty::Unknown(a), Ty::Unknown(b)) => self.inferred[a.max(b)] = Some(Ty::Unknown(a.min(b))),
            (Ty::Unknown(index), known) | (known, Ty::Unknown(index)) => {
                self.inferred[index] = Some(self.resolve_within(&known, Some(index), room)?);
            }
            (Ty::Error, _) | (_, Ty::Error) | (Ty::Int | Ty::Unit(_), Ty::Int | Ty::Unit(_)) => {}
            (Ty::Data(a, left), Ty::Data(b, right)) if a == b && left.len() == right.len() => {
                *room = room.checked_sub(1).ok_or(Clash::TooLarge)?;
                left.iter().zip(right.iter()).try_for_each(|(left, right)| self.unify_within(left, right, room))?;
            }
            (left, right) if left == right => {}
            _ => return Err(Clash::Different),
        }
        Ok(())
    }
}
