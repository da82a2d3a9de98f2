//! A diagnostic, with what it takes to say where it is.

use ropey::Rope;
use strat_analysis::{Diagnostic, FileId};
use strat_syntax::Span;

use super::inputs::Inputs;

pub(super) struct Finding<'a> {
    pub inputs: &'a Inputs,
    pub file: FileId,
    pub diagnostic: Diagnostic,
}

pub(super) fn findings(inputs: &Inputs) -> Vec<Finding<'_>> {
    let of = |file| {
        inputs.workspace.diagnostics(file).into_iter().map(move |diagnostic| Finding {
            inputs,
            file,
            diagnostic,
        })
    };
    inputs.workspace.checked_files().flat_map(of).collect()
}

impl Finding<'_> {
    pub(super) fn rope(&self, file: FileId) -> &Rope {
        self.inputs.workspace.document(file).rope()
    }

    /// `line 3 of std/logic`
    pub(super) fn in_words(&self, file: FileId, span: Span) -> String {
        format!("line {} of {}", self.ends(file, span)[0].0, self.inputs.name(file))
    }

    /// The line and column of both ends, counted from 1 in characters.
    pub(super) fn ends(&self, file: FileId, span: Span) -> [(usize, usize); 2] {
        let rope = self.rope(file);
        [span.start, span.end].map(|offset| {
            let line = rope.byte_to_line(offset);
            (line + 1, rope.byte_to_char(offset) - rope.line_to_char(line) + 1)
        })
    }
}
