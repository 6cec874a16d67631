//! A linear scale with round ticks.

/// The width of every plot, in the units of its view box. Two stand abreast at about life size.
pub(super) const WIDTH: f64 = 520.0;
/// More ticks than this crowd their labels.
const MOST_STEPS: f64 = 6.0;

pub(super) struct Axis {
    low: f64,
    step: f64,
    steps: u32,
    /// Where its low and its high end are drawn.
    ends: [f64; 2],
}

impl Axis {
    /// The shortest round scale that covers the finite `values`.
    pub fn covering(values: impl IntoIterator<Item = f64>, ends: [f64; 2]) -> Self {
        let spans = values.into_iter().filter(|value| value.is_finite()).map(|value| (value, value));
        let (least, most) = spans.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or_default();
        let most = if most > least { most } else { least + 1.0 };
        let rough = (most - least) / MOST_STEPS;
        let unit = 10f64.powf(rough.log10().floor());
        let step = unit * [1.0, 2.0, 5.0].into_iter().find(|round| round * unit >= rough).unwrap_or(10.0);
        let low = (least / step).floor() * step;
        // The allowance keeps a rounding error from adding a step.
        Self { low, step, steps: ((most - low) / step - 1e-9).ceil() as u32, ends }
    }

    /// Where a value is drawn. One beyond the scale stays at its end.
    pub fn place(&self, value: f64) -> f64 {
        let share = ((value - self.low) / (self.step * f64::from(self.steps))).clamp(0.0, 1.0);
        self.ends[0] + share * (self.ends[1] - self.ends[0])
    }

    /// Each tick's place and label.
    pub fn ticks(&self) -> impl Iterator<Item = (f64, String)> {
        let digits = (-self.step.log10() - 1e-9).ceil().max(0.0) as usize;
        let values = (0..=self.steps).map(|tick| self.low + self.step * f64::from(tick));
        values.map(move |value| (self.place(value), format!("{value:.digits$}")))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round_and_cover_any_values() {
        let labels = |values: &[f64]| {
            Axis::covering(values.iter().copied(), [0.0, 1.0]).ticks().map(|tick| tick.1).collect::<Vec<_>>().join(" ")
        };

        assert_eq!(labels(&[0.0, 2187.0]), "0 500 1000 1500 2000 2500");
        assert_eq!(labels(&[6.0, 16.0]), "6 8 10 12 14 16");
        assert_eq!(labels(&[0.0, 0.0, f64::NAN]), "0.0 0.2 0.4 0.6 0.8 1.0");
    }
}
