//! Finds the sheets of a workbook that hold a list.

use std::collections::BTreeMap;

use super::columns::{Search, Table};
use super::{guess, header, reading};
use crate::import::choice::{self, ColumnChoice};
use crate::import::sheet::Sheet;
use crate::import::{ImportError, text};
use crate::yard::quoted;

/// Every sheet whose headers name the required columns. Only if none does are those looked for by their cells, since a
/// workbook's summaries and lookup tables have such cells too.
pub fn tables<'a>(
    sheets: &'a [Sheet],
    search: &Search,
    warnings: &mut Vec<String>,
) -> Result<Vec<Table<'a>>, ImportError> {
    let wanted = search.options.sheet.as_deref();
    let name = |sheet: &Sheet| quoted(sheet.name.as_deref().unwrap_or_default());
    let is_whole = |table: &Table| table.missing(search.layout).is_empty();
    let mut sheets: Vec<&Sheet> = sheets.iter().filter(|sheet| !sheet.rows.is_empty()).collect();
    if let Some(wanted) = wanted.map(|wanted| text::tidy(wanted).to_lowercase()) {
        sheets.retain(|sheet| sheet.name.as_ref().is_none_or(|own| own.to_lowercase() == wanted));
    }
    let is_shown = |sheet: &Sheet| wanted.is_some() || !sheet.hidden;
    let mut tables: Vec<Table> =
        sheets.iter().filter(|sheet| is_shown(sheet)).map(|sheet| header::by_names(sheet, search)).collect();
    let is_foreign = !tables.iter().any(is_whole);
    for table in &mut tables {
        if is_foreign && let Some(by_looks) = header::by_looks(table.sheet, search) {
            *table = by_looks;
            guess::by_cells(table, search, true);
        } else if is_whole(table) {
            guess::by_cells(table, search, false);
        }
    }
    let (found, others): (Vec<Table>, Vec<Table>) = tables.into_iter().partition(is_whole);
    for sheet in sheets {
        match others.iter().find(|table| std::ptr::eq(table.sheet, sheet)) {
            Some(table) => {
                warnings.push(format!("sheet {} was not read: {}", name(sheet), header::shortfall(table, search)))
            }
            None => warnings
                .extend((!is_shown(sheet)).then(|| format!("sheet {} is hidden, and was not read", name(sheet)))),
        }
    }
    if !found.is_empty() {
        return Ok(found);
    }
    let title = search.layout.title;
    Err(match (others.iter().rev().max_by_key(|table| table.columns.len()), wanted) {
        (Some(nearest), _) => {
            let cause = header::shortfall(nearest, search);
            let detail = format!("{cause}; add the column, or say which it is with column=Header=field");
            let faults = vec![nearest.origin(nearest.header_row()).fault(None, &detail)];
            let choices = Some(Box::new(reading::offer(nearest, search.layout)));
            ImportError::Invalid { detail: format!("This is not a whole {title}: {detail}."), faults, choices }
        }
        (None, Some(wanted)) => ImportError::invalid(format!("no sheet {} has any rows; name another", quoted(wanted))),
        (None, None) => ImportError::invalid(format!("the file shows no rows; send a {title} with a header")),
    })
}

/// What is now chosen for each header that the sender has spoken of. Says which choices were earlier ones, and which
/// name no column.
pub fn to_remember(
    tables: &[Table],
    search: &Search,
    warnings: &mut Vec<String>,
) -> BTreeMap<String, Vec<ColumnChoice>> {
    let mut unplaced: Vec<&ColumnChoice> = search.options.columns.iter().collect();
    let mut to_remember = BTreeMap::new();
    let mut earlier = Vec::new();
    for table in tables {
        let names = choice::names(&table.headers, table.width());
        let fresh: Vec<usize> = search.options.columns.iter().filter_map(|choice| choice.place(&names)).collect();
        unplaced.retain(|choice| choice.place(&names).is_none());
        let chosen = table.chosen.iter().filter(|(index, _)| *index < names.len());
        let as_choice =
            |&(index, field): &(usize, _)| ColumnChoice { header: names[index].clone(), field: Some(field) };
        earlier.extend(
            chosen.clone().filter(|(index, _)| !fresh.contains(index)).map(|one| quoted(&as_choice(one).to_string())),
        );
        if !fresh.is_empty() {
            to_remember.insert(choice::key_of(&table.headers), chosen.map(as_choice).collect());
        }
    }
    earlier.sort_unstable();
    earlier.dedup();
    if !earlier.is_empty() {
        warnings.push(format!(
            "columns were read as was chosen for an earlier file with these headers: {}",
            earlier.join(", ")
        ));
    }
    warnings.extend(
        unplaced
            .iter()
            .map(|choice| format!("no column is called {}, so that choice was not used", quoted(&choice.header))),
    );
    to_remember
}
