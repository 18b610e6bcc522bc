//! The sizes that each return may take.

use rustc_hash::FxHashMap;

use crate::design::issued::issued_sizes;
use crate::design::sizing::GovernedBy;
use crate::design::{Mode, Solution};
use crate::hydraulics::material::Tube;
use crate::model::Size;
use crate::model::text::name_key;
use crate::project::{PerReturn, Return, SegmentRow};

pub(super) struct AllowedSizes<'a> {
    /// Smallest first, and never empty.
    pub tubes: Vec<&'a Tube>,
    /// The rule that excludes the smaller ones.
    pub rule: GovernedBy,
}

pub(super) fn allowed(solution: &Solution) -> PerReturn<AllowedSizes<'_>> {
    let project = &solution.project;
    let issued = match &project.earlier {
        Some(earlier) if solution.mode != Mode::Resize && !project.network.returns.is_empty() => issued_sizes(earlier),
        _ => FxHashMap::default(),
    };
    let of_return = |return_pipe: &Return| {
        let row = &project.rows.segments[return_pipe.row];
        let mut allowed = of_row(solution, row, issued.get(&name_key(&row.title())).copied());
        if allowed.tubes.is_empty() {
            // No size meets the minimum, so take the largest that is made.
            allowed.tubes.extend(row.material.tubes.last());
        }
        allowed
    };
    project.network.returns.iter().map(of_return).collect()
}

fn of_row<'a>(solution: &Solution, row: &'a SegmentRow, issued: Option<Size>) -> AllowedSizes<'a> {
    let settings = &solution.project.settings;
    if let Some(size) = row.fixed_size() {
        let rule = if row.existing { GovernedBy::Existing } else { GovernedBy::Fixed };
        return AllowedSizes { tubes: row.material.tube(size).into_iter().collect(), rule };
    }
    let stocked_from = |minimum: Size| AllowedSizes {
        tubes: row.material.stocked().filter(|tube| tube.size >= minimum).collect(),
        rule: GovernedBy::MinimumSize,
    };
    let Some(issued) = issued.and_then(|size| row.material.tube(size)) else {
        return stocked_from(settings.minimum_return.unwrap_or(settings.minimum_size));
    };
    let mut tubes = vec![issued];
    if solution.mode == Mode::FewestChanges {
        if let Some(minimum) = settings.minimum_return.filter(|&minimum| issued.size < minimum) {
            return stocked_from(minimum);
        }
        tubes.extend(row.material.stocked().filter(|tube| tube.size > issued.size));
    }
    AllowedSizes { tubes, rule: GovernedBy::Kept }
}
