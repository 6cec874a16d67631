//! An HTML page with its style and plots inside it.

/// No script and nothing from elsewhere, even if some text slipped through unescaped.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'";

/// Markup made by this module, in which all outside text has been escaped.
#[derive(Debug, Clone)]
pub struct Html(pub(super) String);

/// Text that stays text, in an element or a quoted attribute.
pub(super) fn escaped(text: &str) -> String {
    let entities = [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;"), ('\'', "&#39;")];
    entities.into_iter().fold(text.into(), |text, (plain, entity)| text.replace(plain, entity))
}

/// A plot under its title and its legend. Each key of the legend is a small picture and its name.
pub(super) fn figure(title: &str, keys: &[(String, &str)], [width, height]: [f64; 2], drawing: &str) -> Html {
    let key = |(picture, name): &(String, &str)| {
        format!(r#"<span><svg viewBox="0 0 26 12" aria-hidden="true">{picture}</svg>{}</span>"#, escaped(name))
    };
    let (title, legend) = (escaped(title), keys.iter().map(key).collect::<String>());
    Html(format!(
        "<figure><figcaption>{title}</figcaption><div class=\"legend\">{legend}</div>\
         <svg viewBox=\"0 0 {width} {height}\" role=\"img\" aria-label=\"{title}\">{drawing}</svg></figure>"
    ))
}

/// Built from the top down. Every `&str` is plain text.
#[derive(Debug, Clone)]
pub struct Page {
    title: String,
    body: String,
}

impl Page {
    pub fn new(title: &str) -> Self {
        Self { title: escaped(title), body: String::new() }
    }

    pub fn heading(&mut self, text: &str) -> &mut Self {
        self.add(format!("<h2>{}</h2>", escaped(text)))
    }

    pub fn paragraph(&mut self, text: &str) -> &mut Self {
        self.add(format!("<p>{}</p>", escaped(text)))
    }

    /// A finding that should be read even if nothing else is.
    pub fn verdict(&mut self, text: &str) -> &mut Self {
        self.add(format!("<p class=\"verdict\">{}</p>", escaped(text)))
    }

    /// Side by side, each with its title, its figure in large type, and a sentence.
    pub fn headlines(&mut self, headlines: &[[String; 3]]) -> &mut Self {
        let card = |texts: &[String; 3]| {
            let [title, figure, sentence] = texts.each_ref().map(|text| escaped(text));
            format!("<section><h2>{title}</h2><strong>{figure}</strong><p>{sentence}</p></section>")
        };
        self.add(format!("<div class=\"headlines\">{}</div>", headlines.iter().map(card).collect::<String>()))
    }

    pub fn list(&mut self, items: &[impl AsRef<str>]) -> &mut Self {
        let items: String = items.iter().map(|item| format!("<li>{}</li>", escaped(item.as_ref()))).collect();
        if items.is_empty() { self } else { self.add(format!("<ul>{items}</ul>")) }
    }

    /// Two abreast, where the window is wide enough.
    pub fn figures(&mut self, figures: impl IntoIterator<Item = Html>) -> &mut Self {
        let figures: String = figures.into_iter().map(|figure| figure.0).collect();
        self.add(format!("<div class=\"figures\">{figures}</div>"))
    }

    pub(super) fn add(&mut self, markup: String) -> &mut Self {
        self.body.extend([markup.as_str(), "\n"]);
        self
    }

    pub fn finish(&self) -> String {
        let (Self { title, body }, style) = (self, include_str!("page.css"));
        format!(
            "<!doctype html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">\n\
             <title>{title}</title>\n<style>\n{style}</style></head>\n\
             <body><main><h1>{title}</h1>\n{body}</main></body></html>\n"
        )
    }
}
