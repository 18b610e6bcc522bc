//! The words of a finding: all of them for the workbook's author, and the facts alone for the submittal.

/// A finding's words, for each kind of reader.
#[derive(Clone, Debug)]
pub struct Message {
    /// What was found and what to do about it.
    pub text: String,
    /// What was found, with no advice, command-line flag or cell address.
    pub statement: String,
    /// `text` for the page, which has controls where the command has flags.
    pub page_text: String,
}

impl<T: Into<String>> From<T> for Message {
    fn from(text: T) -> Self {
        let text = text.into();
        Self { statement: text.clone(), page_text: text.clone(), text }
    }
}

/// Builds a [`Message`] from plain text, which is all statement, or from another message.
pub trait Wording: Into<Message> {
    /// Adds sentences for the author alone.
    fn with_advice(self, advice: impl AsRef<str>) -> Message {
        self.with_advice_on_flags(advice.as_ref(), advice.as_ref())
    }

    /// Adds advice that names a flag, and what the page says in its place.
    fn with_advice_on_flags(self, for_command: &str, for_page: &str) -> Message {
        let Message { text, statement, page_text } = self.into();
        Message { text: joined(&text, for_command), statement, page_text: joined(&page_text, for_page) }
    }

    /// Gives the submittal other words, where the text names cells or is itself an instruction.
    fn stated_as(self, statement: impl Into<String>) -> Message {
        Message { statement: statement.into(), ..self.into() }
    }

    /// Adds another message after this one.
    fn followed_by(self, next: impl Into<Message>) -> Message {
        let (first, next): (Message, Message) = (self.into(), next.into());
        Message {
            text: joined(&first.text, &next.text),
            statement: joined(&first.statement, &next.statement),
            page_text: joined(&first.page_text, &next.page_text),
        }
    }
}

impl<T: Into<Message>> Wording for T {}

fn joined(first: &str, second: &str) -> String {
    format!("{first} {}", second.trim_start()).trim_end().into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn advice_is_in_the_text_and_not_in_the_statement() {
        let message = "A is short.".with_advice("Enlarge it.").followed_by("B is too.".with_advice(""));
        assert_eq!(message.text, "A is short. Enlarge it. B is too.");
        assert_eq!(message.statement, "A is short. B is too.");
    }

    #[test]
    fn the_page_has_its_own_words_for_a_flag() {
        let message = "A is short.".with_advice_on_flags("Use --set.", "Edit it.").followed_by("So is B.");
        assert_eq!(message.text, "A is short. Use --set. So is B.");
        assert_eq!(message.page_text, "A is short. Edit it. So is B.");
    }
}
