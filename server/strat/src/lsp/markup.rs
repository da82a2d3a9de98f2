//! Documentation, which is written in Markdown, in the form that a client shows.

use pulldown_cmark::{Event, Parser, TagEnd};
use tower_lsp::lsp_types::{Documentation, MarkupContent, MarkupKind};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Markup {
    #[default]
    Plain,
    Markdown,
}

impl Markup {
    /// A client lists its formats with the best first.
    pub(super) fn preferred(formats: &[MarkupKind]) -> Self {
        if formats.first() == Some(&MarkupKind::Markdown) { Self::Markdown } else { Self::Plain }
    }

    pub(super) fn content(self, markdown: String) -> MarkupContent {
        match self {
            Self::Plain => MarkupContent { kind: MarkupKind::PlainText, value: plain(&markdown) },
            Self::Markdown => MarkupContent { kind: MarkupKind::Markdown, value: markdown },
        }
    }

    pub(super) fn documentation(self, markdown: String) -> Option<Documentation> {
        (!markdown.is_empty()).then(|| match self {
            Self::Plain => Documentation::String(plain(&markdown)),
            Self::Markdown => Documentation::MarkupContent(self.content(markdown)),
        })
    }
}

fn plain(markdown: &str) -> String {
    let mut text = String::new();
    for event in Parser::new(markdown) {
        match event {
            Event::Text(words) | Event::Code(words) | Event::InlineHtml(words) => text += &words,
            Event::End(TagEnd::Paragraph) => text += "\n\n",
            Event::End(TagEnd::CodeBlock | TagEnd::Item) | Event::SoftBreak | Event::HardBreak => {
                text += "\n";
            }
            _ => {}
        }
    }
    text.trim_end().into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn plain_text_has_no_fences_and_no_escapes() {
        let markdown =
            "```strat\nrule A: a * b => \\b\n```\n\n`A` is a rule.\n\n> a \\* b \\<\\|\\> c";
        assert_eq!(plain(markdown), "rule A: a * b => \\b\n\nA is a rule.\n\na * b <|> c");
    }
}
