//! Means over a few seeds, with how far they can be trusted.

use serde::Serialize;

/// Student's t for a two-sided 95% interval, at 1 to 10 degrees of freedom.
const T_95: [f64; 10] = [12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306, 2.262, 2.228];

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Estimate {
    pub mean: f64,
    /// Half of the 95% confidence interval. One value has none.
    pub margin: Option<f64>,
}

impl Estimate {
    /// `None` if there are no values.
    pub fn of(values: &[f64]) -> Option<Self> {
        let count = values.len() as f64;
        let mean = values.iter().sum::<f64>() / count;
        let variance = values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (count - 1.0);
        let margin = (values.len() > 1).then(|| student(values.len() - 1) * (variance / count).sqrt());
        (!values.is_empty()).then_some(Self { mean, margin })
    }

    /// The mean of the firsts over the mean of the seconds. Each pair comes from one case, so the luck that they share
    /// cancels out of the margin. `None` if the seconds come to nothing.
    pub fn ratio(pairs: &[(f64, f64)]) -> Option<Self> {
        let (top, bottom) = pairs.iter().fold((0.0, 0.0), |sum, pair| (sum.0 + pair.0, sum.1 + pair.1));
        let mean = (bottom > 0.0).then(|| top / bottom)?;
        let scale = pairs.len() as f64 / bottom;
        let residuals: Vec<f64> = pairs.iter().map(|(first, second)| (first - mean * second) * scale).collect();
        Some(Self { mean, margin: Self::of(&residuals)?.margin })
    }

    /// The share of the seconds' sum that the firsts save.
    pub fn share_saved(pairs: &[(f64, f64)]) -> Option<Self> {
        Self::ratio(&Vec::from_iter(pairs.iter().map(|&(own, other)| (other - own, other))))
    }

    pub fn percent(self) -> Self {
        Self { mean: 100.0 * self.mean, margin: self.margin.map(|margin| 100.0 * margin) }
    }
}

/// With the formatter's precision, as in `0.42 ± 0.05`.
impl std::fmt::Display for Estimate {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let digits = f.precision().unwrap_or(0);
        write!(f, "{:.digits$}", self.mean)?;
        self.margin.map_or(Ok(()), |margin| write!(f, " ± {margin:.digits$}"))
    }
}

fn student(freedom: usize) -> f64 {
    // Beyond the table, the first terms of its expansion about the normal quantile are right to three digits.
    let beyond = |freedom: f64| 1.96 + 2.372 / freedom + 2.823 / freedom.powi(2);
    T_95.get(freedom - 1).copied().unwrap_or_else(|| beyond(freedom as f64))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_margin_follows_students_t_and_one_value_has_none() {
        let shown = |values: &[f64]| Estimate::of(values).map(|estimate| format!("{estimate:.2}"));

        assert_eq!(shown(&[1.0, 2.0, 3.0]).unwrap(), "2.00 ± 2.48");
        assert_eq!((shown(&[4.0]).unwrap(), shown(&[])), ("4.00".into(), None));
        assert!((student(20) - 2.086).abs() < 0.001);
    }

    #[test]
    fn luck_that_both_sides_share_does_not_widen_a_ratio() {
        let halves = Estimate::ratio(&[(1.0, 2.0), (50.0, 100.0), (7.0, 14.0)]);
        assert_eq!((halves, Estimate::ratio(&[(1.0, 0.0)])), (Some(Estimate { mean: 0.5, margin: Some(0.0) }), None));
    }
}
