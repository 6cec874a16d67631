//! One table, for a terminal, a spreadsheet or a page.

use super::page::{Html, Page, escaped};

#[derive(Debug, Clone, Default)]
pub struct Table {
    pub head: Vec<String>,
    /// How many columns on the left hold text. The others hold figures, and align right.
    pub labels: usize,
    /// A short row is filled with empty cells.
    pub rows: Vec<Vec<String>>,
}

/// Someone else's text, without the control characters that a terminal would obey.
pub(super) fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

impl Page {
    pub fn table(&mut self, table: &Table) -> &mut Self {
        self.add(table.html().0)
    }
}

impl Table {
    pub fn new(head: &[&str], labels: usize) -> Self {
        Self { head: head.iter().map(|&name| name.into()).collect(), labels, rows: Vec::new() }
    }

    /// The head and then each row, as cells with their column.
    fn lines(&self) -> impl Iterator<Item = impl Iterator<Item = (usize, &str)>> {
        let lines = std::iter::once(&self.head).chain(&self.rows);
        lines.map(|row| (0..self.head.len()).map(|column| (column, row.get(column).map_or("", String::as_str))))
    }

    pub fn text(&self) -> String {
        let mut widths = vec![0; self.head.len()];
        self.lines().flatten().for_each(|(column, cell)| widths[column] = cell.chars().count().max(widths[column]));
        let padded = |(column, cell): (usize, &str)| {
            let gap = " ".repeat(widths[column] - cell.chars().count());
            if column < self.labels { printable(cell) + &gap } else { gap + cell }
        };
        self.lines().map(|line| format!("{}\n", line.map(padded).collect::<Vec<_>>().join("  ").trim_end())).collect()
    }

    /// A label that a spreadsheet would take for a formula gets an apostrophe.
    pub fn csv(&self) -> String {
        let field = |(column, cell): (usize, &str)| match cell.parse::<f64>() {
            Ok(_) if column >= self.labels => cell.to_owned(),
            _ => crate::yard::csv_text(&printable(cell)),
        };
        self.lines().map(|line| line.map(field).collect::<Vec<_>>().join(",") + "\n").collect()
    }

    /// To stand beside a plot, in `Page::figures`.
    pub fn html(&self) -> Html {
        let mut lines = self.lines().enumerate().map(|(place, line)| {
            let tag = if place == 0 { "th" } else { "td" };
            let class = |column| if column < self.labels { " class=\"label\"" } else { "" };
            let cells = line.map(|(column, cell)| format!("<{tag}{}>{}</{tag}>", class(column), escaped(cell)));
            format!("<tr>{}</tr>", cells.collect::<String>())
        });
        let (head, body) = (lines.next().unwrap_or_default(), lines.collect::<String>());
        Html(format!("<div class=\"table\"><table><thead>{head}</thead><tbody>{body}</tbody></table></div>"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn table(rows: &[&[&str]]) -> Table {
        let rows = rows.iter().map(|row| row.iter().map(|&cell| cell.into()).collect()).collect();
        Table { rows, ..Table::new(&["name", "score"], 1) }
    }

    #[test]
    fn labels_align_left_and_figures_right() {
        assert_eq!(
            table(&[&["a\u{1b}", "1 ± 2"], &["longer", "3"], &["none"]]).text().lines().collect::<Vec<_>>(),
            ["name    score", "a       1 ± 2", "longer      3", "none"]
        );
    }

    #[test]
    fn a_formula_in_a_label_stays_text_and_a_negative_figure_stays_a_number() {
        assert_eq!(table(&[&["=A1,\"x\"", "-3"]]).csv(), "name,score\n\"'=A1,\"\"x\"\"\",-3\n");
    }
}
