//! What a language decides: Strat's own phrases, the words that the reader knows, and the decimal mark.
//!
//! All of it comes from the `translation` declarations without a path in a language file.

use std::sync::{Arc, LazyLock};

use indexmap::IndexMap;
use rustc_hash::FxHashMap;
use smol_str::SmolStr;
use strat_syntax::Document;
use strat_syntax::ast::{Item, Text, Wording, language_tag};

/// A language file that is part of the program. It is parsed when it is first needed.
pub struct BuiltIn {
    pub tag: &'static str,
    pub document: LazyLock<Document>,
    phrases: std::sync::OnceLock<Arc<Phrases>>,
}

macro_rules! built_in {
    ($($tag:literal),*) => {[$(BuiltIn {
        tag: $tag,
        document: LazyLock::new(|| {
            Document::new(include_str!(concat!("../../library/languages/", $tag, ".strat")))
        }),
        phrases: std::sync::OnceLock::new(),
    }),*]};
}

/// English is the first. It has every phrase, and stands in for those that another language lacks.
pub static LANGUAGES: [BuiltIn; 3] = built_in!["en", "nl", "de"];

impl BuiltIn {
    pub fn phrases(&self) -> &Arc<Phrases> {
        self.phrases.get_or_init(|| {
            let own = self.document.declarations().iter().filter(|it| it.item.path().is_none());
            Arc::new(Phrases::new(self.tag, own.flat_map(|declaration| declaration.item.texts())))
        })
    }
}

/// The phrases that list words, with commas between them, and what the reader takes each word for.
const VOCABULARY: &[(&str, &str)] = &[
    ("or", "or"),
    ("and", "and"),
    ("not", "not"),
    ("noSolution", "false"),
    ("allNumbers", "true"),
    ("so", "so"),
    ("where", "where"),
    ("infinity", "Infinity"),
    ("sqrt", "sqrt"),
    ("tan", "tan"),
    ("arcsin", "arcsin"),
    ("arccos", "arccos"),
    ("arctan", "arctan"),
];

/// The phrases of one language in one file.
#[derive(Debug, Default)]
pub struct Phrases {
    pub tag: String,
    pub texts: IndexMap<SmolStr, Wording>,
    /// In lower case, and without spaces.
    words: FxHashMap<String, &'static str>,
}

impl Phrases {
    fn new<'t>(tag: &str, texts: impl Iterator<Item = &'t Text>) -> Self {
        let mut phrases = Self { tag: language_tag(tag), ..Self::default() };
        for text in texts.filter(|text| !text.is_blank()) {
            phrases
                .texts
                .extend(text.wordings.first().map(|it| (text.name.text.clone(), it.clone())));
        }
        for &(name, meaning) in VOCABULARY {
            let words =
                phrases.texts.get(name).into_iter().flat_map(|it| it.words.value.split(','));
            let key = |word: &str| word.to_lowercase().split_whitespace().collect::<String>();
            phrases.words.extend(words.map(|word| (key(word), meaning)));
        }
        phrases
    }

    /// Those of a `translation` without a path.
    pub fn of(item: &Item) -> Option<Self> {
        let Item::Translation(translation) = item else { return None };
        translation
            .path
            .is_none()
            .then(|| Self::new(&translation.language.text, translation.texts.iter()))
    }
}

/// The phrases for one request.
#[derive(Debug, Clone)]
pub struct Language {
    /// An earlier one goes first.
    layers: Vec<Arc<Phrases>>,
    pub has_decimal_comma: bool,
}

impl Default for Language {
    fn default() -> Self {
        Self { layers: vec![LANGUAGES[0].phrases().clone()], has_decimal_comma: false }
    }
}

impl Language {
    /// For a tag such as `nl` or `de-CH`. The author's `own` phrases go before the built-in ones.
    pub fn new(tag: &str, own: &[Arc<Phrases>]) -> Self {
        let tag = language_tag(tag);
        let main = tag.split('-').next().unwrap_or_default();
        let of = |wanted: &str| {
            let built_in = LANGUAGES.iter().filter(|it| it.tag == wanted).map(BuiltIn::phrases);
            Vec::from_iter(own.iter().filter(|it| it.tag == wanted).chain(built_in).cloned())
        };
        let mut tags = vec![&*tag, main, "en"];
        tags.dedup();
        let says_comma = |wanted: &str| {
            of(wanted)
                .iter()
                .find_map(|it| Some(it.texts.get("decimalMark")?.words.value.trim() == ","))
        };
        let has_decimal_comma = says_comma(&tag)
            .or_else(|| is_region_with_point(&tag).then_some(false))
            .or_else(|| says_comma(main))
            .unwrap_or_else(|| is_in(WITH_COMMA, main));
        Self { layers: tags.into_iter().flat_map(of).collect(), has_decimal_comma }
    }

    pub(crate) fn english() -> &'static Self {
        static ENGLISH: LazyLock<Language> = LazyLock::new(Language::default);
        &ENGLISH
    }

    /// The phrase with this name, with each hole filled in from `values`.
    pub fn say(&self, name: &str, values: &[(&str, &str)]) -> String {
        let Some(Wording { words, holes, .. }) =
            self.layers.iter().find_map(|it| it.texts.get(name))
        else {
            return name.into();
        };
        let mut text = words.value.clone();
        for (start, hole) in holes.iter().rev() {
            if let Some((_, value)) = values.iter().find(|(name, _)| *name == hole.text) {
                text.replace_range(*start..start + hole.text.len(), value);
            }
        }
        text
    }

    /// The first of the words that a phrase such as `or` lists.
    pub(crate) fn word_for(&self, name: &str) -> String {
        self.say(name, &[]).split(',').next().unwrap_or_default().trim().into()
    }

    /// `or` for `oder`, `false` for `keinelösung`, `sqrt` for `wortel`. `word` is in lower case.
    pub(crate) fn meaning(&self, word: &str) -> Option<&'static str> {
        self.layers.iter().find_map(|layer| layer.words.get(word).copied())
    }

    /// `or`, `and` or `not`, for a word of any case that means one of those.
    pub(crate) fn connective(&self, word: &str) -> Option<&'static str> {
        let meaning = self.meaning(&smol_str::StrExt::to_lowercase_smolstr(word));
        meaning.filter(|meaning| ["or", "and", "not"].contains(meaning))
    }

    /// The words that mean `meaning`.
    pub(crate) fn words_for(&self, meaning: &'static str) -> impl Iterator<Item = &str> {
        let all = self.layers.iter().flat_map(|layer| &layer.words);
        all.filter(move |word| *word.1 == meaning).map(|word| word.0.as_str())
    }
}

/// The languages that have a decimal comma, for those whose file does not say or that have no file.
const WITH_COMMA: &str = "af az be bg bs ca cs da de el es et eu fi fo fr fy gl hr hu hy id is \
    it ka kk lb lt lv mk nb nl nn no pl pt ro ru sk sl sq sr sv tr uk uz vi";

fn is_region_with_point(tag: &str) -> bool {
    let mut parts = tag.split('-');
    parts.next() != Some("fr")
        && parts.any(|region| is_in("ch li mx us 419 do gt hn ni pa pe pr sv", region))
}

fn is_in(list: &str, word: &str) -> bool {
    list.split(' ').any(|each| each == word)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn own(source: &str) -> Vec<Arc<Phrases>> {
        let document = Document::new(source);
        document
            .declarations()
            .iter()
            .filter_map(|it| Phrases::of(&it.item))
            .map(Arc::new)
            .collect()
    }

    #[test]
    fn a_region_can_write_decimals_otherwise_than_its_language() {
        let has_comma = ["nl-BE", "de", "pt_BR", "de-CH", "es-MX", "en", ""]
            .map(|tag| Language::new(tag, &[]).has_decimal_comma);
        assert_eq!(has_comma, [true, true, true, false, false, false, false]);
        let files =
            own("translation eo\n  decimalMark: \",\"\ntranslation nl-CW\n  decimalMark: \".\"");
        assert_eq!(
            ["eo", "nl-CW", "nl"].map(|tag| Language::new(tag, &files).has_decimal_comma),
            [true, false, true]
        );
    }

    #[test]
    fn a_phrase_falls_back_on_the_main_language_and_on_english() {
        let files = own(
            "translation nl-BE\n  hint: \"Tip\"\n  check: \"\"\ntranslation fr\n  or: \"ou, ou bien\"",
        );
        let (flemish, french) = (Language::new("nl_be", &files), Language::new("fr", &files));
        assert_eq!([flemish.say("hint", &[]), flemish.say("check", &[])], ["Tip", "Controleer"]);
        assert_eq!(french.say("atCharacter", &[("number", "3")]), "at character 3");
        assert_eq!(
            [french.connective("OU"), french.connective("or"), flemish.connective("ou")],
            [Some("or"), Some("or"), None]
        );
    }
}
