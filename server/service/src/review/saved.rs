//! The file in which a student saves their work, and the table of a class's scores.

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::Log;

const FORMAT: &str = "strat-work";
const VERSION: u32 = 1;

#[derive(Deserialize)]
struct Heading {
    format: String,
    version: u32,
}

#[derive(Deserialize)]
struct Saved {
    #[serde(default)]
    student: String,
    assignment: Option<String>,
    tasks: Vec<SavedTask>,
}

#[derive(Deserialize)]
struct SavedTask {
    exercise: String,
    problem: String,
    /// `None` until it is solved.
    score: Option<f64>,
    /// One that the student wrote has the fields of its `diagnose` request.
    lines: Vec<Map<String, Value>>,
}

/// What one file says of its student.
#[derive(Debug, Serialize)]
pub struct Student {
    pub name: String,
    pub file: String,
    pub assignment: Option<String>,
    pub tasks: Vec<Scored>,
    /// The mean of those of the tasks.
    pub score: f64,
}

#[derive(Debug, Serialize)]
pub struct Scored {
    pub exercise: String,
    pub problem: String,
    pub score: f64,
}

impl Student {
    /// Also adds the student's steps to `log`. The error says why the file is of no use.
    pub fn read(file: &str, json: &str, log: &mut Log) -> Result<Self, String> {
        match serde_json::from_str::<Heading>(json).ok().filter(|it| it.format == FORMAT) {
            None => return Err("it is no work that a student saved".into()),
            Some(heading) if heading.version > VERSION => {
                return Err("it was saved by a later release of Strat".into());
            }
            Some(_) => {}
        }
        let saved: Saved = serde_json::from_str(json)
            .map_err(|error| format!("it is damaged at line {}", error.line()))?;
        let prefix = saved.assignment.as_ref().map(|name| format!("{name}.")).unwrap_or_default();
        let mut tasks = Vec::new();
        for SavedTask { exercise, problem, score, lines } in saved.tasks {
            for mut line in lines.into_iter().filter(|line| line.contains_key("submitted")) {
                line.insert("exercise".into(), format!("{prefix}{exercise}").into());
                log.add(Some(&Value::from(line).to_string()));
            }
            tasks.push(Scored { exercise, problem, score: score.unwrap_or(0.0).clamp(0.0, 1.0) });
        }
        let total = tasks.iter().fold(0.0, |total, task| total + task.score);
        let score = total / tasks.len().max(1) as f64;
        Ok(Self {
            name: saved.student,
            file: file.into(),
            assignment: saved.assignment,
            tasks,
            score,
        })
    }
}

/// A row for each student, and a column for each task. The byte order mark tells Excel that it is UTF-8.
pub fn scores_as_csv(students: &[Student]) -> String {
    let columns = students.iter().map(|student| student.tasks.len()).max().unwrap_or(0);
    let tasks = String::from_iter((1..=columns).map(|number| format!(",task {number}")));
    let mut table = format!("\u{feff}student,file,assignment{tasks},score\r\n");
    for Student { name, file, assignment, tasks, score } in students {
        let texts = [name, file, assignment.as_deref().unwrap_or_default()].map(as_text);
        let cell = |column: usize| tasks.get(column).map(|task| format!("{:.2}", task.score));
        let scores = (0..columns).map(|column| cell(column).unwrap_or_default());
        let cells = texts.into_iter().chain(scores).chain([format!("{score:.2}")]);
        table += &(Vec::from_iter(cells).join(",") + "\r\n");
    }
    table
}

/// A spreadsheet takes `=1+1` for a formula and `3-4` for a date, unless an apostrophe comes first.
/// Some split at a semicolon whatever the quotes say, and a terminal obeys control characters.
fn as_text(text: &str) -> String {
    let guard = if text.starts_with(|first: char| !first.is_alphabetic()) { "'" } else { "" };
    let plain = text.replace(|next: char| next.is_control(), " ").replace(';', ",");
    format!("\"{guard}{}\"", plain.replace('"', "\"\""))
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn a_name_stays_text_and_a_score_stays_a_score() {
        let mut log = Log::default();
        let task = |score: Value| {
            let lines = json!([{"isShown": true}, {"submitted": "x = 3", "state": "s2.x"}]);
            json!({"exercise": "linear", "problem": "2x = 6", "score": score, "lines": lines})
        };
        let students = [("=1+1", 7.0), ("Zoë \"Z\";=A1\n", 0.5)].map(|(name, score)| {
            let tasks = [task(score.into()), task(Value::Null)];
            let saved = json!({"format": FORMAT, "version": 1, "student": name, "tasks": tasks});
            Student::read("a.json", &saved.to_string(), &mut log).unwrap()
        });
        assert_eq!(
            Vec::from_iter(scores_as_csv(&students).lines().skip(1)),
            [
                r#""'=1+1","a.json","",1.00,0.00,0.50"#,
                r#""Zoë ""Z"",=A1 ","a.json","",0.50,0.00,0.25"#
            ]
        );
        assert_eq!(log.lines, 4);
    }

    #[test]
    fn a_file_of_no_use_says_why() {
        for (json, reason) in [
            ("{}", "no work"),
            (r#"{"format": "strat-work", "version": 2}"#, "later release"),
            (r#"{"format": "strat-work", "version": 1, "tasks": 3}"#, "damaged"),
        ] {
            assert!(Student::read("a", json, &mut Log::default()).unwrap_err().contains(reason));
        }
    }
}
