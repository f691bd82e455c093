//! What a command has found: to be printed, or handed to the program that called it.

use serde_json::Value;

use crate::console::Console;
use crate::failure::{Failure, Outcome, SUCCESS};
use crate::finished::{Finished, with_curve};
use crate::host::Host;
use crate::options::Delivery;
use crate::terminal;

pub struct Report {
    pub body: Body,
    /// A note that follows the result.
    pub remark: Option<&'static str>,
    /// A result may come with a failure, as when every worker has died.
    pub outcome: Outcome,
}

pub enum Body {
    Plan(Box<Finished>, Delivery),
    Curve(Vec<Finished>, Delivery),
    /// The text is printed if there is one.
    Document(Value, Option<String>),
}

pub enum Answer {
    Plan(Box<Finished>),
    /// In rising order of share.
    Curve(Vec<Finished>),
    Json(String),
}

impl Report {
    pub fn of_plan(finished: Finished, delivery: Delivery, outcome: Outcome) -> Self {
        let finished = Finished { tiles: delivery.tiles.clone(), ..finished };
        Self { body: Body::Plan(Box::new(finished), delivery), remark: None, outcome }
    }

    pub fn of_document(document: Value, text: String, prints_json: bool) -> Self {
        Self {
            body: Body::Document(document, (!prints_json).then_some(text)),
            remark: None,
            outcome: Ok(SUCCESS),
        }
    }

    pub fn print(self, console: &Console) -> Outcome {
        console.clear();
        match self.body {
            Body::Plan(finished, delivery) => delivery.deliver(finished.plan(), console),
            Body::Curve(points, delivery) => {
                with_curve(&Vec::from_iter(&points), |curve| delivery.deliver_curve(curve))
            }
            Body::Document(_, Some(text)) => terminal::print(|out| out.write_all(text.as_bytes())),
            Body::Document(document, None) => terminal::print_line(document),
        }?;
        self.remark.inspect(|remark| console.note(remark));
        self.outcome
    }

    /// Failures become notes, since an exception would lose the result.
    pub fn answer(self, host: &dyn Host) -> Answer {
        let (answer, saved) = match self.body {
            Body::Plan(finished, delivery) => {
                let saved = delivery.save(finished.plan(), host);
                (Answer::Plan(finished), saved)
            }
            Body::Curve(points, delivery) => {
                let saved = with_curve(&Vec::from_iter(&points), |curve| delivery.save_curve(curve));
                (Answer::Curve(points), saved)
            }
            Body::Document(document, _) => (Answer::Json(document.to_string()), Ok(())),
        };
        self.remark.inspect(|remark| host.note(remark));
        for Failure::Runtime(message) | Failure::Usage(message) in
            saved.err().into_iter().chain(self.outcome.err())
        {
            host.note(&message);
        }
        answer
    }
}
