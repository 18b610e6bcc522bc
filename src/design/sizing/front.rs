//! The trade-off between what part of the network costs and the pressure that it needs.

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Point {
    /// psi
    pub need: f64,
    pub cost: f64,
}

/// Ways to size a part, in rising order of need and falling order of cost. Empty when there is no way.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Front(Vec<Point>);

impl Front {
    pub fn single(need: f64) -> Self {
        Self(vec![Point { need, cost: 0.0 }])
    }

    /// Keeps, of points in rising order of need, those that no other betters.
    pub fn of(points: impl IntoIterator<Item = Point>) -> Self {
        let points = points.into_iter();
        let mut kept: Vec<Point> = Vec::with_capacity(points.size_hint().0);
        for point in points {
            match kept.last_mut() {
                Some(last) if point.cost >= last.cost => {}
                Some(last) if point.need <= last.need => *last = point,
                _ => kept.push(point),
            }
        }
        Self(kept)
    }

    pub fn points(&self) -> &[Point] {
        &self.0
    }

    /// The cheapest way that `pressure` serves.
    pub fn within(&self, pressure: f64) -> Option<Point> {
        self.0[..self.0.partition_point(|point| point.need <= pressure)].last().copied()
    }

    /// The ways of this front and of `other`, as alternatives.
    pub fn or(&self, other: &Self) -> Self {
        let mut a = self.0.iter().peekable();
        let mut b = other.0.iter().peekable();
        let merged = std::iter::from_fn(|| match (a.peek(), b.peek()) {
            (Some(x), Some(y)) if y.need < x.need => b.next(),
            _ => a.next().or_else(|| b.next()),
        });
        Self::of(merged.copied())
    }

    /// Two parts fed from one point: their costs add, and the greater need governs.
    pub fn and(&self, other: &Self) -> Self {
        let (mut a, mut b) = (self.0.len(), other.0.len());
        let mut points = Vec::with_capacity(a + b);
        while a > 0 && b > 0 {
            let (x, y) = (self.0[a - 1], other.0[b - 1]);
            points.push(Point { need: x.need.max(y.need), cost: x.cost + y.cost });
            a -= usize::from(x.need >= y.need);
            b -= usize::from(y.need >= x.need);
        }
        points.reverse();
        Self(points)
    }

    /// Cuts the front down to about `most` points.
    ///
    /// Only real ways are kept, so every answer still works, and both ends stay, so none that could work is lost.
    /// Each stretch keeps the point furthest under its chord: the one that buys its pressure most cheaply.
    pub fn thinned(mut self, most: usize) -> Self {
        if self.0.len() > most.max(4) {
            let first = self.0[0];
            let inner = &self.0[1..self.0.len() - 1];
            let last = self.0[self.0.len() - 1];
            // Stretches are equal in length along the curve, so that thinning again and again leaves no wide gap.
            let along = |point: &Point| {
                (point.need - inner[0].need) / (last.need - inner[0].need)
                    + (inner[0].cost - point.cost) / (inner[0].cost - last.cost)
            };
            let stretch = |point: &Point| (along(point) * most as f64 / 2.0) as usize;
            let (mut kept, mut passed) = (vec![first], 1);
            for points in inner.chunk_by(|a, b| stretch(a) == stretch(b)) {
                passed += points.len();
                let before = kept[kept.len() - 1];
                let after = self.0[(passed + points.len() / 2).min(self.0.len() - 1)];
                let slope = Some((before.cost - after.cost) / (after.need - before.need))
                    .filter(|slope| slope.is_finite())
                    .unwrap_or(0.0);
                let height = |point: &&Point| point.cost + slope * point.need;
                kept.extend(points.iter().min_by(|a, b| height(a).total_cmp(&height(b))));
            }
            kept.push(last);
            self.0 = kept;
        }
        self.0.shrink_to_fit();
        self
    }
}
