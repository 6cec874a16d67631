//! Horizontal bars, stacked from parts, with confidence intervals.

use super::axis::{Axis, WIDTH};
use super::page::{Html, escaped, figure};

/// They differ in lightness, so that the parts can be told apart without colour.
const SHADES: [&str; 4] = ["#d9822b", "#3f8fc4", "#b9dcf2", "#c9ced6"];
const ROW_HEIGHT: f64 = 40.0;
const BAR_HEIGHT: f64 = 24.0;
const SCALE_HEIGHT: f64 = 42.0;
/// The width of an average character of a label, and the gap beside a label.
const CHARACTER: f64 = 7.8;
const GAP: f64 = 10.0;

#[derive(Debug, Clone, Default)]
pub struct Bars {
    pub title: String,
    /// Written under the scale.
    pub unit: String,
    /// The names of the bars' parts. Bars of one part need none.
    pub legend: Vec<String>,
    pub bars: Vec<Bar>,
}

#[derive(Debug, Clone, Default)]
pub struct Bar {
    pub label: String,
    /// None is negative.
    pub parts: Vec<f64>,
    /// Half of the interval about the parts' sum.
    pub margin: Option<f64>,
    /// Written at the bar's end.
    pub note: String,
}

impl Bars {
    pub fn figure(&self) -> Html {
        let room = |text: fn(&Bar) -> &String| {
            let longest = self.bars.iter().map(|bar| text(bar).chars().count()).max().unwrap_or(0);
            (CHARACTER * longest as f64 + GAP).clamp(2.0 * GAP, WIDTH / 3.0)
        };
        let (left, right) = (room(|bar| &bar.label), WIDTH - room(|bar| &bar.note));
        let axis = Axis::covering(self.bars.iter().map(Bar::reach).chain([0.0]), [left, right]);
        let bottom = ROW_HEIGHT * self.bars.len() as f64;
        let scale = |x: f64, y: f64, text: &str| {
            format!(r#"<text class="scale" x="{x:.1}" y="{y}" text-anchor="middle">{}</text>"#, escaped(text))
        };

        let mut drawing = scale(left.midpoint(right), bottom + 31.0, &self.unit);
        for (x, label) in axis.ticks() {
            drawing += &format!(r#"<path class="grid" d="M{x:.1} 0V{bottom}"/>"#);
            drawing += &scale(x, bottom + 12.0, &label);
        }
        for (row, bar) in self.bars.iter().enumerate() {
            drawing += &bar.draw(&axis, ROW_HEIGHT * (row as f64 + 0.5));
        }
        let swatch = |shade| format!(r#"<rect width="26" height="12" fill="{shade}"/>"#);
        let keys: Vec<_> = SHADES.iter().cycle().map(swatch).zip(self.legend.iter().map(String::as_str)).collect();
        figure(&self.title, &keys, [WIDTH, bottom + SCALE_HEIGHT], &drawing)
    }
}

impl Bar {
    fn reach(&self) -> f64 {
        self.parts.iter().sum::<f64>() + self.margin.unwrap_or(0.0)
    }

    fn draw(&self, axis: &Axis, y: f64) -> String {
        let (mut drawing, mut sum, top) = (String::new(), 0.0, y - BAR_HEIGHT / 2.0);
        // A bar of one part is blue, since the first shade is kept for the part that hurts most.
        for (part, shade) in self.parts.iter().zip(SHADES.iter().cycle().skip(usize::from(self.parts.len() == 1))) {
            let x = axis.place(sum);
            sum += part;
            let width = axis.place(sum) - x;
            drawing +=
                &format!(r#"<rect x="{x:.1}" y="{top}" width="{width:.1}" height="{BAR_HEIGHT}" fill="{shade}"/>"#);
        }
        let end = axis.place(self.reach());
        if let Some(margin) = self.margin {
            let start = axis.place(sum - margin);
            drawing += &format!(r#"<path class="interval" d="M{start:.1} {y}m0 -5v10m0 -5H{end:.1}m0 -5v10"/>"#);
        }
        let (label_x, note_x) = (axis.place(0.0) - GAP, end + GAP / 2.0);
        drawing += &format!(r#"<text x="{label_x:.1}" y="{y}" text-anchor="end">{}</text>"#, escaped(&self.label));
        drawing + &format!(r#"<text x="{note_x:.1}" y="{y}">{}</text>"#, escaped(&self.note))
    }
}
