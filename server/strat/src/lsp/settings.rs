//! The settings, from `initializationOptions` and from the `strat` section of the editor's.

use serde::de::DeserializeOwned;
use serde_json::Value;
use strat_engine::Budget;

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(super) struct Settings {
    work: Option<u64>,
    steps: Option<usize>,
    pub language: Option<String>,
}

impl Settings {
    /// Takes the settings that `changes` names, of which `null` is the default, and keeps the
    /// others. Gives a complaint for each that is not valid.
    pub(super) fn update(&mut self, changes: &Value) -> Vec<String> {
        let outcomes = [
            set(&mut self.work, changes, "budget.work", "a whole number"),
            set(&mut self.steps, changes, "budget.steps", "a whole number"),
            set(&mut self.language, changes, "language", "a text"),
        ];
        outcomes.into_iter().filter_map(Result::err).collect()
    }

    pub(super) fn budget(&self) -> Budget {
        let default = Budget::default();
        Budget {
            work: self.work.unwrap_or(default.work),
            steps: self.steps.unwrap_or(default.steps),
        }
    }
}

fn set<T: DeserializeOwned>(
    setting: &mut Option<T>,
    changes: &Value,
    name: &str,
    expected: &str,
) -> Result<(), String> {
    let complaint = |value: &Value| {
        format!("Strat's settings are not valid: `{name}` must be {expected}, and is {value}")
    };
    let mut value = changes;
    for part in name.split('.') {
        match value {
            Value::Object(fields) if !fields.contains_key(part) => return Ok(()),
            // Lua has one empty table for both.
            Value::Array(items) if items.is_empty() => return Ok(()),
            Value::Null if std::ptr::eq(value, changes) => return Ok(()),
            Value::Object(_) | Value::Null => value = &value[part],
            _ => return Err(complaint(value)),
        }
    }
    *setting = serde_json::from_value(value.clone()).map_err(|_| complaint(value))?;
    Ok(())
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn a_change_touches_only_what_it_names_and_gets_right() {
        let mut settings = Settings::default();
        settings.update(&json!({"budget": {"work": 5, "steps": 6}, "language": "nl"}));
        let complaints = settings.update(&json!({"budget": {"work": "much", "steps": 7}}));
        assert!(complaints.len() == 1 && complaints[0].contains("`budget.work` must be a whole"));
        assert_eq!(settings.update(&Value::Null), [""; 0]);
        assert_eq!(
            settings,
            Settings { work: Some(5), steps: Some(7), language: Some("nl".into()) }
        );
        settings.update(&json!({"budget": null}));
        assert_eq!(settings, Settings { language: Some("nl".into()), ..Settings::default() });
    }
}
