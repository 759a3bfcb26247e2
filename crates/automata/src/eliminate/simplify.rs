//! Union, concatenation and star that simplify as they build. Each rule is an identity of regular
//! languages, given beside it.

use super::term::{Node, Repeat, Term, Terms};

/// How many parts back a rule looks for a repetition.
const REACH: usize = 32;

impl Terms {
    pub fn concat(&mut self, left: Term, right: Term) -> Term {
        let (mut parts, rest) = (self.parts(left).to_vec(), self.parts(right));
        // Each side is simplified already, so only the seam needs another look.
        let (near, far) = rest.split_at(rest.len().min(REACH));
        for &part in near {
            parts.push(part);
            while let Some((count, merged)) = self.merge_end(&parts) {
                parts.truncate(parts.len() - count);
                parts.extend_from_slice(&self.parts(merged));
            }
        }
        parts.extend_from_slice(far);
        self.sequence(&parts)
    }

    /// One term for some of the last parts, and how many they are.
    fn merge_end(&mut self, parts: &[Term]) -> Option<(usize, Term)> {
        let &[.., before, last] = parts else { return None };
        let (a, b) = (self.rounds(before), self.rounds(last));
        let once_more = |r: Repeat| Repeat { min: r.min + 1, max: r.max.map(|max| max + 1), ..r };
        // x{a,b} x{c,d} = x{a+c,b+d}. A plain xx stays as it is, for `union` to factor.
        if a.base == b.base && (a.base != before || b.base != last) {
            let max = a.max.zip(b.max).map(|(a, b)| a + b);
            return Some((2, self.repeat(Repeat { base: a.base, min: a.min + b.min, max })));
        }
        // xy (xy)* = (xy)+
        let body = self.parts(b.base);
        if b.base != last && parts[..parts.len() - 1].ends_with(&body) {
            return Some((body.len() + 1, self.repeat(once_more(b))));
        }
        // (xy)* xy = (xy)+
        for count in 2..parts.len().min(REACH) {
            let (head, tail) = parts.split_at(parts.len() - count);
            if let Node::Repeat(repeat) = *self.node(head[head.len() - 1])
                && matches!(self.node(repeat.base), Node::Concat(body) if **body == *tail)
            {
                return Some((count + 1, self.repeat(once_more(repeat))));
            }
        }
        self.absorb(before, last, true)
            .or_else(|| self.absorb(last, before, false))
            .map(|term| (2, term))
    }

    /// One term for a star and its neighbour, which comes after it if `star_first`.
    fn absorb(&mut self, star: Term, other: Term, star_first: bool) -> Option<Term> {
        let Repeat { base, min: 0, max: None } = self.rounds(star) else { return None };
        // x* y = x*, where y matches the empty string and only what x* does.
        if self.is_nullable(other) && self.is_within_star(other, base) {
            return Some(star);
        }
        // x* (y x*)* = (x|y)*, and its mirror image.
        let Repeat { base: cycle, min: 0, max: None } = self.rounds(other) else { return None };
        let body = self.parts(cycle);
        let rest =
            if star_first { body.strip_suffix(&[star]) } else { body.strip_prefix(&[star]) }?;
        let rest = self.sequence(rest);
        let either = self.union(base, rest);
        Some(self.star(either))
    }

    /// Whether it is plain to see that `base*` matches all that `term` does.
    fn is_within_star(&self, term: Term, base: Term) -> bool {
        let covers = |&branch: &Term| match (self.node(branch), self.node(term)) {
            (Node::Set(wide), Node::Set(narrow)) => narrow.minus(wide).is_empty(),
            _ => branch == term,
        };
        term == base
            || self.branches(base).iter().any(covers)
            || match self.node(term) {
                Node::Set(_) => false,
                Node::Concat(terms) | Node::Union(terms) => {
                    terms.iter().all(|&t| self.is_within_star(t, base))
                }
                Node::Repeat(repeat) => self.is_within_star(repeat.base, base),
            }
    }

    pub fn union(&mut self, left: Term, right: Term) -> Term {
        let ((left_optional, left), (right_optional, right)) =
            (self.required(left), self.required(right));
        let branches =
            |term| if term == Term::EPSILON { Vec::new() } else { self.branches(term).to_vec() };
        let (mut kept, mut waiting) = (branches(left), branches(right));
        waiting.reverse();
        while let Some(new) = waiting.pop() {
            match (0..kept.len()).find_map(|at| Some((at, self.merge_branches(kept[at], new)?))) {
                Some((at, merged)) => {
                    kept.remove(at);
                    waiting.push(merged);
                }
                None => kept.push(new),
            }
        }
        let base = match kept[..] {
            [] => Term::EPSILON,
            [only] => only,
            _ => self.intern(Node::Union(kept.into())),
        };
        self.repeat(Repeat {
            base,
            min: usize::from(!left_optional && !right_optional),
            max: Some(1),
        })
    }

    /// Parts `x?` into "optional" and `x`.
    fn required(&self, term: Term) -> (bool, Term) {
        match self.rounds(term) {
            Repeat { base, min: 0, max: Some(1) } => (true, base),
            _ => (term == Term::EPSILON, term),
        }
    }

    /// One term for the union of two branches, if a rule gives a short one.
    fn merge_branches(&mut self, left: Term, right: Term) -> Option<Term> {
        if left == right {
            return Some(left);
        }
        if let (Node::Set(left), Node::Set(right)) = (self.node(left), self.node(right)) {
            return Some(self.set(left.union(right)));
        }
        // x{1,2} | x{3,} = x{1,}
        let (a, b) = (self.rounds(left), self.rounds(right));
        let reaches = |a: Repeat, b: Repeat| a.max.is_none_or(|max| b.min <= max + 1);
        if a.base == b.base && reaches(a, b) && reaches(b, a) {
            let max = a.max.zip(b.max).map(|(a, b)| a.max(b));
            return Some(self.repeat(Repeat { base: a.base, min: a.min.min(b.min), max }));
        }
        // x* | y = x*, where y matches only what x* does.
        let swallows =
            |r: Repeat, other| r.min == 0 && r.max.is_none() && self.is_within_star(other, r.base);
        if swallows(a, right) || swallows(b, left) {
            return Some(if swallows(a, right) { left } else { right });
        }
        let factored = self.factor(left, right)?;
        // `PUT|POST` reads better than `P(U|OS)T`.
        let is_word = |term| self.depth(term) <= 2;
        let bias = if is_word(left) && is_word(right) && self.depth(factored) > 3 { 3 } else { 0 };
        (self.size(factored) + bias <= self.size(left) + self.size(right) + 1).then_some(factored)
    }

    /// pxs | pys = p(x|y)s
    fn factor(&mut self, left: Term, right: Term) -> Option<Term> {
        let (a, b) = (self.parts(left), self.parts(right));
        let prefix = a.iter().zip(&*b).take_while(|(a, b)| a == b).count();
        let (x, y) = (&a[prefix..], &b[prefix..]);
        let suffix = x.iter().rev().zip(y.iter().rev()).take_while(|(a, b)| a == b).count();
        if prefix + suffix == 0 {
            return None;
        }
        let pieces =
            [&a[..prefix], &x[..x.len() - suffix], &y[..y.len() - suffix], &a[a.len() - suffix..]];
        let [prefix, x, y, suffix] = pieces.map(|parts| self.sequence(parts));
        let middle = self.union(x, y);
        let head = self.concat(prefix, middle);
        Some(self.concat(head, suffix))
    }

    pub fn star(&mut self, term: Term) -> Term {
        let base = self.under_star(term);
        self.repeat(Repeat { base, min: 0, max: None })
    }

    /// A simpler term with the same star: (x+|y?)* = (x*y*)* = (x|y)*
    fn under_star(&mut self, term: Term) -> Term {
        let terms = match self.node(term).clone() {
            Node::Repeat(Repeat { base, min: 0 | 1, .. }) => return self.under_star(base),
            Node::Union(branches) => branches,
            Node::Concat(parts) if self.is_nullable(term) => parts,
            _ => return term,
        };
        let terms: Vec<_> = terms.iter().map(|&term| self.under_star(term)).collect();
        terms.into_iter().reduce(|all, next| self.union(all, next)).unwrap_or(Term::EPSILON)
    }

    fn repeat(&mut self, repeat: Repeat) -> Term {
        let (Repeat { base, min, max }, inner) = (repeat, self.rounds(repeat.base));
        if base == Term::EPSILON || (max == Some(1) && (min == 1 || self.is_nullable(base))) {
            base
        } else if (min, max, inner.min) == (0, Some(1), 1) {
            // (x+)? = x*
            self.intern(Node::Repeat(Repeat { min: 0, ..inner }))
        } else {
            self.intern(Node::Repeat(repeat))
        }
    }
}
