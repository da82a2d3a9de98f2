//! Editor features in plain types and text offsets.
