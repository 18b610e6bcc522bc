//! `calc`'s questions as forms. The fields are made from its flags, so that a new flag is a new field.

use clap::error::ErrorKind;
use clap::{Arg, Command, FromArgMatches, Subcommand};
use serde_json::{Value, json};

use super::html;
use crate::cli::calc::{Answer, Block, Question, parse_choice};
use crate::cli::open::workspace::Shared;
use crate::cli::status::Status;
use crate::codes;
use crate::hydraulics::material::Material;
use crate::model::{BuildingType, Choice, DegF, Feet, Fps, Gallons, Gph, Gpm, Inches, Order, Psi, Rate, Units, Use};

/// The name and the value of each field that was sent.
type Fields = [(String, String)];

pub fn render(shared: &Shared, fields: &Fields) -> Result<String, String> {
    let mut all =
        Question::augment_subcommands(Command::new("calc").no_binary_name(true).disable_help_subcommand(true));
    all.build();
    let named = all.find_subcommand(value_of(fields, "name"));
    let command = named.or(all.get_subcommands().next()).ok_or("There is no calculator.")?;
    let units = parse_choice(value_of(fields, "units")).unwrap_or(Units::Us);
    let link = |each: &Command| {
        json!({
            "title": title(each.get_name()),
            "link": format!("calculators?name={}&units={}", each.get_name(), units.name()),
            "is_chosen": each.get_name() == command.get_name(),
        })
    };
    let other_units = |each: Units| {
        let link = format!("calculators?name={}&units={}", command.get_name(), each.name());
        json!({ "title": each.name(), "link": link, "is_chosen": each == units })
    };
    let answer = (!value_of(fields, "go").is_empty()).then(|| calculate(&all, command, fields, units));
    let page = json!({
        "name": command.get_name(),
        "title": title(command.get_name()),
        "about": command.get_about().map(ToString::to_string),
        "calculators": all.get_subcommands().map(link).collect::<Vec<_>>(),
        "units": units.name(),
        "all_units": Units::all().map(other_units).collect::<Vec<_>>(),
        "fields": flags(command).map(|flag| field(command, flag, fields, units)).collect::<Vec<_>>(),
        "problem": answer.as_ref().and_then(|answer| answer.as_ref().err()).map(|text| without_flags(command, text)),
        "answer": answer.and_then(Result::ok).map(|answer| shown(command, answer)),
    });
    html::render(shared, "calculators.html", &page)
}

fn value_of<'a>(fields: &'a Fields, name: &str) -> &'a str {
    fields.iter().find(|(field, _)| field == name).map_or("", |(_, value)| value.trim())
}

fn long(flag: &Arg) -> &str {
    flag.get_long().unwrap_or_default()
}

fn flags(command: &Command) -> impl Iterator<Item = &Arg> {
    command.get_arguments().filter(|flag| !["units", "json", "help"].contains(&long(flag)))
}

fn title(command: &str) -> String {
    match command {
        "loss" => "Pressure drop".into(),
        "size" => "Pipe size".into(),
        "chart" => "Size chart".into(),
        "expansion" => "Thermal expansion".into(),
        "heater" => "Water heater".into(),
        other => label(other),
    }
}

fn label(flag: &str) -> String {
    match flag {
        "wsfu" => "Fixture units".into(),
        "fixture" => "Fixtures".into(),
        "pex-fittings" => "PEX fittings".into(),
        "cut-in" | "cut-out" => format!("C{}", &flag[1..]),
        _ => flag[..1].to_uppercase() + &flag[1..].replace('-', " "),
    }
}

/// The unit of a bare number, from the name that the flag's help gives its value.
fn unit(flag: &Arg, units: Units) -> &'static str {
    match flag.get_value_names().unwrap_or_default().first().map_or("", |name| name.as_str()) {
        "P" => units.symbol::<Psi>(),
        "Q" => units.symbol::<Gpm>(),
        "L" | "H" => units.symbol::<Feet>(),
        "T" => units.symbol::<DegF>(),
        "V" if long(flag).contains("velocity") => units.symbol::<Fps>(),
        "V" => units.symbol::<Gallons>(),
        "GPH" => units.symbol::<Gph>(),
        "RATE" => units.symbol::<Rate>(),
        "THICKNESS" => units.symbol::<Inches>(),
        _ => "",
    }
}

fn suggestions(flag: &str) -> Vec<&'static str> {
    match flag {
        "material" => Material::built_in().iter().map(|material| material.name.as_str()).collect(),
        "code" => codes::names(),
        "use" => Use::names(),
        "building" => BuildingType::names(),
        _ => Vec::new(),
    }
}

fn field(command: &Command, flag: &Arg, fields: &Fields, units: Units) -> Value {
    let help = flag.get_help().map(ToString::to_string).unwrap_or_default();
    let (help, stated) = help.split_once("[default: ").unwrap_or((&help, ""));
    let is_switch = !flag.get_action().takes_values();
    let default = match flag.get_default_values().first() {
        Some(value) if !is_switch => value.to_string_lossy().into_owned(),
        _ => stated.trim_end_matches(']').into(),
    };
    let help = help.trim().replace("May be repeated, or parted by semicolons", "Put a semicolon between two");
    json!({
        "name": long(flag),
        "label": label(long(flag)),
        "unit": unit(flag, units),
        "help": without_flags(command, &help),
        "default": without_flags(command, &default),
        "is_required": flag.is_required_set(),
        "is_switch": is_switch,
        "value": value_of(fields, long(flag)),
        "suggestions": suggestions(long(flag)),
    })
}

fn calculate(all: &Command, command: &Command, fields: &Fields, units: Units) -> Result<Answer, String> {
    let mut words = vec![command.get_name().to_string(), format!("--units={}", units.name())];
    for flag in flags(command) {
        match value_of(fields, long(flag)) {
            "" => {}
            value if flag.get_action().takes_values() => words.push(format!("--{}={value}", long(flag))),
            _ => words.push(format!("--{}", long(flag))),
        }
    }
    let question = all.clone().try_get_matches_from(words).and_then(|matches| Question::from_arg_matches(&matches));
    question.map_err(|error| explain(&error))?.answer()
}

/// The first paragraph of clap's message, in a form's terms.
fn explain(error: &clap::Error) -> String {
    let text = error.to_string();
    let paragraph = text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
    let lines: Vec<&str> = paragraph.lines().map(str::trim).collect();
    match error.kind() {
        ErrorKind::MissingRequiredArgument => {
            let fields = lines[1..].iter().map(|line| line.trim_start_matches('<').replace(">|", "> or "));
            format!("Fill in: {}.", fields.collect::<Vec<_>>().join("; ").replace(">>", ">"))
        }
        ErrorKind::ArgumentConflict => lines.join(" ").replace("the argument ", "").replace('\'', "") + ".",
        _ => lines.join(" ").replace("invalid value", "Cannot use"),
    }
}

/// Puts each field's label in place of its flag.
fn without_flags(command: &Command, text: &str) -> String {
    let mut flags: Vec<&Arg> = flags(command).collect();
    flags.order_by_key(|flag| std::cmp::Reverse(long(flag).len()));
    flags.into_iter().fold(text.into(), |text, flag| {
        let label = label(long(flag));
        text.replace(&flag.to_string(), &label).replace(&format!("--{}", long(flag)), &label)
    })
}

fn shown(command: &Command, answer: Answer) -> Value {
    let block = |block: Block| match block {
        Block::Words(words) => json!({ "words": without_flags(command, &words), "steps": null, "table": null }),
        Block::Steps(steps) => json!({ "words": null, "steps": steps, "table": null }),
        Block::Table(table) => json!({ "words": null, "steps": null, "table": html::table("", table) }),
    };
    let warnings: Vec<String> = answer.warnings.iter().map(|warning| without_flags(command, warning)).collect();
    let blocks = answer.blocks.into_iter().filter(|block| !matches!(block, Block::Words(words) if words.is_empty()));
    json!({ "warnings": warnings, "passes": answer.status == Status::Pass, "blocks": blocks.map(block).collect::<Vec<_>>() })
}
