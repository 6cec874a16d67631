//! Lines over a shared x axis, with confidence intervals.

use super::axis::{Axis, WIDTH};
use super::page::{Html, escaped, figure};
use crate::simulate::Estimate;

/// Okabe and Ito's colours for colour-blind readers, each with its own dashes.
const PENS: [(&str, &str); 8] = [
    ("#0072b2", "none"),
    ("#009e73", "9 4"),
    ("#cc79a7", "2 3"),
    ("#e69f00", "10 3 2 3"),
    ("#d55e00", "5 3"),
    ("#000000", "1 4"),
    ("#56b4e9", "14 4"),
    ("#d55e00", "12 4 2 4"),
];
const HEIGHT: f64 = 220.0;
/// The edges of the plotting area.
const LEFT: f64 = 62.0;
const RIGHT: f64 = WIDTH - 20.0;
const TOP: f64 = 10.0;
const BOTTOM: f64 = HEIGHT - 42.0;
/// A series with more points is a curve, and its points are not marked.
const MOST_MARKED: usize = 20;

/// The y axis always includes zero.
#[derive(Debug, Clone, Default)]
pub struct Lines {
    pub title: String,
    pub x_label: String,
    pub y_label: String,
    pub series: Vec<Series>,
}

#[derive(Debug, Clone, Default)]
pub struct Series {
    pub name: String,
    /// Chooses its colour and dashes. A strategy keeps one look throughout by passing `strategy as usize`.
    pub pen: usize,
    /// By rising x.
    pub points: Vec<(f64, Estimate)>,
}

impl Lines {
    pub fn figure(&self) -> Html {
        let points = || self.series.iter().flat_map(|series| &series.points);
        let across = Axis::covering(points().map(|point| point.0), [LEFT, RIGHT]);
        let heights = points().flat_map(|(_, y)| [y.mean, y.mean + y.margin.unwrap_or(0.0)]);
        let up = Axis::covering(heights.chain([0.0]), [BOTTOM, TOP]);
        let scale = |x: f64, y: f64, anchor: &str, text: &str| {
            format!(r#"<text class="scale" x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{}</text>"#, escaped(text))
        };

        let upright = scale(-TOP.midpoint(BOTTOM), 8.0, "middle", &self.y_label);
        let mut drawing = format!(r#"<g transform="rotate(-90)">{upright}</g>"#);
        drawing += &scale(LEFT.midpoint(RIGHT), BOTTOM + 31.0, "middle", &self.x_label);
        for (y, label) in up.ticks() {
            drawing += &format!(r#"<path class="grid" d="M{LEFT} {y:.1}H{RIGHT}"/>"#);
            drawing += &scale(LEFT - 8.0, y, "end", &label);
        }
        drawing.extend(across.ticks().map(|(x, label)| scale(x, BOTTOM + 13.0, "middle", &label)));
        // The first series is the one of interest, so it lies on top.
        drawing.extend(self.series.iter().rev().map(|series| series.draw(&across, &up)));
        let keys: Vec<_> = self.series.iter().map(|series| (series.stroke("0,6 26,6"), series.name.as_str())).collect();
        figure(&self.title, &keys, [WIDTH, HEIGHT], &drawing)
    }
}

impl Series {
    fn stroke(&self, points: &str) -> String {
        let (colour, dashes) = PENS[self.pen % PENS.len()];
        format!(r#"<polyline class="series" stroke="{colour}" stroke-dasharray="{dashes}" points="{points}"/>"#)
    }

    fn draw(&self, across: &Axis, up: &Axis) -> String {
        let placed = |(x, y): &(f64, Estimate)| format!("{:.1},{:.1} ", across.place(*x), up.place(y.mean));
        let mut drawing = self.stroke(&self.points.iter().map(placed).collect::<String>());
        let colour = PENS[self.pen % PENS.len()].0;
        for &(x, Estimate { mean, margin }) in self.points.iter().filter(|_| self.points.len() <= MOST_MARKED) {
            let (x, y) = (across.place(x), up.place(mean));
            drawing += &format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="3" fill="{colour}"/>"#);
            if let Some([low, high]) = margin.map(|margin| [mean - margin, mean + margin].map(|end| up.place(end))) {
                drawing += &format!(r#"<path stroke="{colour}" d="M{x:.1} {low:.1}m-3 0h6m-3 0V{high:.1}m-3 0h6"/>"#);
            }
        }
        drawing
    }
}
