//! Call hierarchies and selection ranges, in the protocol's types.

use strat_analysis::FileId;
use strat_ide::{self as ide, Callable};
use tower_lsp::lsp_types::*;

use super::Session;
use super::features::kinds;

impl Session {
    pub(crate) fn call_item(&self, callable: Callable) -> Option<CallHierarchyItem> {
        let Callable { file, name, kind, name_span, span } = callable;
        Some(CallHierarchyItem {
            name,
            kind: kinds(kind).0,
            tags: None,
            detail: kind.noun().split_once(' ').map(|(_, noun)| noun.into()),
            uri: self.uri(file)?,
            range: self.range(file, span),
            selection_range: self.range(file, name_span),
            data: None,
        })
    }

    /// Where the name of an item is now. An editor keeps its items while the text is edited.
    fn offset_of(&self, file: FileId, item: &CallHierarchyItem) -> Option<usize> {
        let mut symbols = ide::outline(&self.workspace, file).into_iter();
        Some(
            symbols
                .find(|it| it.name == item.name && kinds(it.kind).0 == item.kind)?
                .name_span
                .start,
        )
    }

    pub(crate) fn incoming_calls(
        &self,
        file: FileId,
        item: &CallHierarchyItem,
    ) -> Option<Vec<CallHierarchyIncomingCall>> {
        let calls = ide::incoming_calls(&self.workspace, file, self.offset_of(file, item)?);
        let call = |(caller, spans): (Callable, Vec<_>)| {
            let from_ranges = spans.into_iter().map(|span| self.range(caller.file, span)).collect();
            Some(CallHierarchyIncomingCall { from: self.call_item(caller)?, from_ranges })
        };
        Some(calls.into_iter().filter_map(call).collect())
    }

    pub(crate) fn outgoing_calls(
        &self,
        file: FileId,
        item: &CallHierarchyItem,
    ) -> Option<Vec<CallHierarchyOutgoingCall>> {
        let calls = ide::outgoing_calls(&self.workspace, file, self.offset_of(file, item)?);
        let call = |(callee, spans): (Callable, Vec<_>)| {
            let from_ranges = spans.into_iter().map(|span| self.range(file, span)).collect();
            Some(CallHierarchyOutgoingCall { to: self.call_item(callee)?, from_ranges })
        };
        Some(calls.into_iter().filter_map(call).collect())
    }

    pub(crate) fn selection(&self, file: FileId, position: Position) -> SelectionRange {
        // Each is nested in the reply, and parsers of JSON go only so deep.
        const MOST_INNER: usize = 60;
        let offset = self.offset(file, position);
        let mut spans = ide::selections(&self.workspace, file, offset);
        if spans.len() > MOST_INNER {
            spans.drain(MOST_INNER..spans.len() - 1);
        }
        let inside = |parent: Option<_>, span| {
            Some(SelectionRange { range: self.range(file, span), parent: parent.map(Box::new) })
        };
        let here = self.position(file, offset);
        spans
            .into_iter()
            .rfold(None, inside)
            .unwrap_or(SelectionRange { range: Range::new(here, here), parent: None })
    }
}
