//! Choosing, among all the leaves of a journal, one complete tree that proves the bound.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::certify::Cut;
use crate::certify::record::{Argument, CutReason, Event, Fork, Ground, Leaf, Link, Term};

/// How the box after a link is refuted.
#[derive(Clone, Copy)]
pub enum Way<'a> {
    Leaf(&'a Ground),
    Next(&'a Link),
    /// By its lower and its upper side.
    Fork(&'a Fork, [&'a Link; 2]),
}

pub struct Plan<'a> {
    pub start: &'a Link,
    /// Each with the number of leaves below it.
    ways: FxHashMap<*const Link, (Way<'a>, u64)>,
    cuts: FxHashSet<*const Cut>,
}

impl<'a> Plan<'a> {
    /// `None` if the leaves of at least `bound` do not cover the problem.
    pub fn new(leaves: &'a [Leaf], bound: f64) -> Option<Self> {
        let mut good: Vec<&Leaf> = leaves.iter().filter(|leaf| leaf.value >= bound).collect();
        // A leaf makes all below it needless.
        good.sort_by_key(|leaf| leaf.link.depth);
        let mut ways = FxHashMap::default();
        let mut waiting: FxHashMap<(*const Fork, usize), (&Link, u64)> = FxHashMap::default();
        for leaf in good {
            let (mut link, mut way, mut size) = (&*leaf.link, Way::Leaf(&leaf.ground), 1_u64);
            while !ways.contains_key(&std::ptr::from_ref(link)) {
                ways.insert(std::ptr::from_ref(link), (way, size));
                let Some(parent) = &link.parent else {
                    return Some(
                        Self { start: link, ways, cuts: FxHashSet::default() }.with_cuts(),
                    );
                };
                way = Way::Next(link);
                match &link.event {
                    Event::Side(fork, side) => {
                        let Some((other, more)) = waiting.remove(&(Arc::as_ptr(fork), 1 - side))
                        else {
                            waiting.insert((Arc::as_ptr(fork), *side), (link, size));
                            break;
                        };
                        way =
                            Way::Fork(fork, if *side == 0 { [link, other] } else { [other, link] });
                        size = size.saturating_add(more);
                    }
                    // These are allowed only outside every claim, so they count as the largest.
                    Event::Roots { .. } | Event::Ends(_) | Event::Mirror(_) => size = u64::MAX,
                    _ => {}
                }
                link = parent;
            }
        }
        None
    }

    pub fn way(&self, link: &Link) -> Way<'a> {
        self.ways[&std::ptr::from_ref(link)].0
    }

    pub fn size(&self, link: &Link) -> u64 {
        self.ways[&std::ptr::from_ref(link)].1
    }

    /// Whether some step rests on this cut.
    pub fn uses(&self, cut: &Arc<Cut>) -> bool {
        self.cuts.contains(&Arc::as_ptr(cut))
    }

    fn with_cuts(mut self) -> Self {
        let (mut links, mut arguments) = (vec![self.start], Vec::<&Argument>::new());
        while let Some(link) = links.pop() {
            if let Event::Limited { support, .. } = &link.event
                && arguments.last().is_none_or(|&last| !std::ptr::eq(last, &*support.argument))
            {
                arguments.push(&support.argument);
            }
            match self.way(link) {
                Way::Leaf(Ground::Multipliers(argument)) => arguments.push(argument),
                Way::Leaf(_) => {}
                Way::Next(next) => links.push(next),
                Way::Fork(_, sides) => links.extend(sides),
            }
        }
        while let Some(argument) = arguments.pop() {
            for (_, term) in &argument.rows {
                if let Term::Cut(cut) = term
                    && let CutReason::Split(split) = cut.reason()
                    && self.cuts.insert(Arc::as_ptr(cut))
                {
                    arguments.extend(split.sides.iter().map(|side| &side.1));
                }
            }
        }
        self
    }
}
