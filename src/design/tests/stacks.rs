//! Stacks, the returns of typicals, and devices on returns, each against the same building written out.

use proptest::prelude::*;

use super::{assert_near, cells_of};
use crate::design::{Design, Mode};
use crate::input::Source;
use crate::input::book::{Book, CellValue};
use crate::model::{Finding, Severity};
use crate::test_support::samples::OUTLINES;
use crate::test_support::{design, design_with, project, seeded, source};

const SEGMENT_HEADINGS: &str = "Segment|From|Length|Rise|System|Typical|Size|Material";
const TYPICAL_HEADINGS: &str = "Typical|Name|Count|Cold segment|Hot segment|Return segment|In typical|Floors|Floor height|First length|First rise|Material";

/// A main, a heater and the typical `Bath`, with more rows. The first of those are Segments row 6, Devices row 3 and
/// Typicals row 2.
fn building(segments: &str, devices: &str, typicals: &str) -> String {
    format!(
        "## Project\nSetting|Value\nCode|IPC\nSupply pressure|75\nUse|Private\n\
         ## Segments\n{SEGMENT_HEADINGS}\nMain|Source|50\nHeated|Main|10\nC|Cold inlet|6|||Bath\nH|Hot inlet|6|||Bath\n{segments}\n\
         ## Fixtures\nFixture|Cold segment|Hot segment|Typical\nLavatory|C|H|Bath\nBathtub|C|H|Bath\n\
         ## Devices\nDevice|Segment|Loss|At flow|Typical\nWater heater|Heated|2\n{devices}\n\
         ## Typicals\n{TYPICAL_HEADINGS}\n{typicals}"
    )
}

/// The size, flow and pressure of every pipe, and the circulation, in order of name. `/` is left out of names, so that
/// a copy's segment can be written out in the building.
fn results(design: &Design) -> Vec<String> {
    let network = &design.project.network;
    let circulation = &design.advice.recirculation;
    let mut lines = Vec::new();
    for (id, pipe) in network.pipes.iter_enumerated() {
        let (size, flow, end) = (design.runs[id].size, design.flow(id).0, design.pressures[id].end.0);
        lines.push(format!("{} {size} {flow:.6} {end:.6}", pipe.id));
    }
    for (return_pipe, leg) in network.returns.iter().zip(&circulation.returns) {
        lines.push(format!("{} {} {:.6} {:.6}", return_pipe.id, leg.run.size, leg.flow.0, leg.leaving.0));
    }
    for pump in &circulation.pumps {
        lines.push(format!("pump {:.6} {:.6}", pump.flow.0, pump.head.0));
        for each in &pump.loops {
            lines
                .push(format!("loop {} {:.6} {:.6}", network.returns[each.first_return].id, each.flow.0, each.valve.0));
        }
    }
    let mut lines: Vec<String> = lines.iter().map(|line| line.replace(" / ", " ")).collect();
    lines.sort();
    lines
}

#[derive(Clone, Debug)]
struct Riser {
    floors: (u32, u32),
    height: i32,
    /// The length and the rise.
    lead_in: Option<(i32, i32)>,
    count: u32,
}

impl Riser {
    fn stack_row(&self, name: &str, [cold, hot]: [&str; 2], within: &str) -> String {
        let Self { floors: (first, last), height, lead_in, count } = self;
        let lead_in = lead_in.map_or(String::new(), |(length, rise)| format!("{length}|{rise}"));
        format!("Bath|{name}|{count}|{cold}|{hot}||{within}|{first} to {last}|{height}|{lead_in}\n")
    }

    /// The rows of `Segments` and of `Typicals`.
    fn written_out(&self, name: &str, feeds: [&str; 2], within: &str) -> (String, String) {
        let (first, last) = self.floors;
        let floors: Vec<u32> = if first <= last { (first..=last).collect() } else { (last..=first).rev().collect() };
        let between_floors = (self.height, if first <= last { self.height } else { -self.height });
        let (mut segments, mut typicals) = (String::new(), String::new());
        let mut ends = feeds.map(String::from);
        for floor in floors {
            if let Some((length, rise)) = if floor == first { self.lead_in } else { Some(between_floors) } {
                for (end, side) in ends.iter_mut().zip(["cold", "hot"]) {
                    segments += &format!("{name} {side} {floor}|{end}|{length}|{rise}||{within}\n");
                    *end = format!("{name} {side} {floor}");
                }
            }
            typicals += &format!("Bath|{name} floor {floor}|{}|{}|{}||{within}\n", self.count, ends[0], ends[1]);
        }
        (segments, typicals)
    }

    fn assert_equals_written_out(&self, is_in_typical: bool) {
        let (feeds, within) =
            if is_in_typical { (["Cold inlet", "Hot inlet"], "Wing") } else { (["Main", "Heated"], "") };
        let mut returns = format!("Back|East hot {}|60||Return|{within}\n", self.floors.1);
        let mut wings = "";
        if is_in_typical {
            returns += "Home||30||Return\n";
            wings = "Wing|Wing|2|Main|Heated|Home\n";
        }
        let stacked = design(&building(&returns, "", &(self.stack_row("East", feeds, within) + wings)));
        let (segments, typicals) = self.written_out("East", feeds, within);
        let written = design(&building(&(segments + &returns), "", &(typicals + wings)));
        assert_eq!(results(&stacked), results(&written));
    }
}

const UP_FED: Riser = Riser { floors: (2, 6), height: 10, lead_in: Some((12, 4)), count: 2 };

#[test]
fn a_stack_equals_the_same_building_written_out() {
    UP_FED.assert_equals_written_out(false);
    UP_FED.assert_equals_written_out(true);
    Riser { floors: (6, 2), lead_in: Some((70, 50)), ..UP_FED }.assert_equals_written_out(false);
    Riser { lead_in: None, ..UP_FED }.assert_equals_written_out(true);
}

proptest! {
    #![proptest_config(seeded(24))]
    #[test]
    fn any_stack_equals_the_same_building_written_out(
        floors in (0..9u32, 0..9u32).prop_filter("two floors or more", |(first, last)| first != last),
        height in 8..14,
        lead_in in prop::option::of((20..60, -10..20)),
        count in 1..4u32,
        is_in_typical: bool,
    ) {
        Riser { floors, height, lead_in, count }.assert_equals_written_out(is_in_typical);
    }
}

#[test]
fn other_rows_may_name_a_riser_segment() {
    let stack = "Bath|East|1|Main|Heated|||2-4|10|||PEX";
    let found = design(&building("Spur|East cold 4|5", "Filter|East cold 3|1", stack));
    let pipes = &found.project.network.pipes;
    assert_eq!(pipes[found.pipe("Spur")].elevation.0, 20.0);
    assert_eq!(pipes[found.pipe("East cold 3")].devices.len(), 1);
    assert_eq!(found.project.segment(found.pipe("East hot 3")).material.name, "PEX");
}

#[test]
fn a_stack_may_stand_among_nodes() {
    let found = design(
        "## Project\nSetting|Value\nCode|IPC\nSupply pressure|70\nUse|Private\n\
         ## Segments\nSegment|From|To|Length\nMain|Source|A|20\nSpur|East cold 3|B|5\n\
         ## Fixtures\nFixture|Cold segment|Typical\nHose bibb|Cold inlet|Deck\nHose bibb|B\n\
         ## Typicals\nTypical|Name|Cold segment|Floors|Floor height\nDeck|East|Main|1 to 3|10",
    );
    let path: Vec<_> = found.project.network.upstream(found.pipe("Spur")).collect();
    assert_eq!(path, ["Spur", "East cold 3", "East cold 2", "Main"].map(|id| found.pipe(id)));
}

/// Two baths that each have a return, the second at the end of a long main.
fn baths_with_returns(devices: &str) -> String {
    building(
        "Back|H|20||Return|Bath\nFar|Heated|300\nHome||30||Return",
        devices,
        "Bath|Near|1|Main|Heated|Home\nBath|Far|1|Main|Far|Home",
    )
}

#[test]
fn the_copies_of_a_return_have_one_size_and_their_own_flows() {
    let found = design_with(&baths_with_returns(""), &["Insulation=none", "Temperature drop=4"]);
    let returns = &found.project.network.returns;
    let leg =
        |id: &str| &found.advice.recirculation.returns[returns.position(|return_pipe| return_pipe.id == id).unwrap()];
    let [near, far, home] = ["Near / Back", "Far / Back", "Home"].map(leg);
    assert!(far.run.size.inches() > 0.5 && near.run.size == far.run.size && near.flow.0 < far.flow.0 / 3.0);
    assert_near(near.flow.0 + far.flow.0, home.flow.0, 1e-9);
    let record = found.record();
    assert_eq!(record.entries.iter().filter(|entry| entry.name.starts_with("Bath / Back")).count(), 1);
}

#[test]
fn a_typical_with_its_own_heater_needs_no_return_segment() {
    let segments = "Tank|Cold inlet|5|||Unit\nBack|Tank|20||Return|Unit";
    let typicals = "Unit|Unit|2|Main\nBath||1|Cold inlet|Tank||Unit";
    let found = design(&building(segments, "Water heater|Tank|1||Unit", typicals));
    assert_eq!(found.advice.recirculation.pumps.len(), 2);
}

#[test]
fn a_rerun_keeps_the_sizes_of_risers_and_returns() {
    let outline = OUTLINES[5].1;
    let first = design_with(outline, &["Minimum return size=1", "Max velocity cold=4"]);
    let mut again = project(outline, &[]);
    again.earlier = Some(first.record());
    let again = Design::new(again, Mode::FewestChanges).unwrap();
    assert!(again.revision.unwrap().sizes.is_empty());
}

#[test]
fn the_devices_on_a_return_add_to_the_pump_head() {
    let pump = |devices| design(&baths_with_returns(devices)).advice.recirculation.pumps.remove(0);
    let plain = pump("Check valve|Home|0");
    let fitted = pump("Circulator|Home\nCheck valve|Home|0.5\nStrainer|Home|2|4\nOther|Back|0.25||Bath");
    assert_near(fitted.head.0 - plain.head.0, 0.5 + 2.0 * (plain.flow.0 / 4.0).powi(2) + 0.25, 1e-9);
}

#[test]
fn minimum_return_size_replaces_minimum_size_for_returns() {
    let size = |settings: &[&str]| {
        design_with(&baths_with_returns(""), settings).advice.recirculation.returns.raw[0].run.size.inches()
    };
    assert_eq!(size(&["Minimum size=3/4"]), 0.75);
    assert_eq!(size(&["Minimum size=3/4", "Minimum return size=1/2"]), 0.5);
    assert_eq!(size(&["Minimum return size=1"]), 1.0);
    let fixed = baths_with_returns("").replace("Home||30||Return", "Home||30||Return||3/4");
    assert_eq!(cells_of(&design_with(&fixed, &["Minimum return size=1"]), "undersized"), ["Segments!G8"]);
}

#[test]
fn the_smallest_return_has_a_check_of_its_own() {
    let smallest = |outline: &str, settings: &[&str]| -> Vec<String> {
        let lines = design_with(outline, settings).checks.into_iter().filter(|line| line.name.starts_with("Smallest"));
        lines.map(|line| format!("{} {}: {}, {}", line.name, line.limit, line.worst, line.outcome())).collect()
    };
    let supply = "Smallest supply pipe ≥ 1 in: 1 in, Pass";
    assert_eq!(
        smallest(&baths_with_returns(""), &["Minimum size=1", "Minimum return size=1/2"]),
        [supply, "Smallest return ≥ 1/2 in: 1/2 in, Pass"]
    );
    let fixed = baths_with_returns("").replace("Home||30||Return", "Home||30||Return||3/4");
    assert_eq!(smallest(&fixed, &["Minimum size=1"]), [supply, "Smallest return ≥ 1 in: 3/4 in, Warning"]);
    assert_eq!(cells_of(&design_with(&fixed, &["Minimum size=1"]), "undersized"), ["Segments!G8"]);
    assert_eq!(smallest(&fixed, &["Minimum return size=1"])[1], "Smallest return ≥ 1 in: 3/4 in, FAIL");
}

#[test]
fn the_hotel_equals_the_hotel_written_out() {
    let outline = OUTLINES[5].1;
    let hotel = design(outline);
    assert!(hotel.findings.iter().all(|finding| finding.severity != Severity::Error));

    let (mut segments, mut typicals) = (String::new(), String::new());
    for riser in 1..=11 {
        let name = format!("Riser {riser} Baths");
        let (rows, placed) = UP_FED.written_out(&name, [&format!("C{riser}"), &format!("H{riser}")], "");
        segments += &rows;
        segments += &format!("Riser {riser} Return|{name} hot 6|56|-44||Return\n");
        typicals += &placed.replace("Bath|", "Guest bath|");
    }
    let mut written = String::new();
    for line in outline.lines().take_while(|line| *line != "## Typicals") {
        let cells: Vec<&str> = line.split('|').map(str::trim).collect();
        written += &match cells[..] {
            ["Segment", ..] => format!("{line}\n{segments}"),
            ["Return", ..] => String::new(),
            [id, from, length, "", "", "Return"] => {
                let from = format!("Riser {} Return, {from}", &id[1..]);
                format!("{id}|{}|{length}|||Return\n", from.trim_end_matches(", "))
            }
            _ => format!("{line}\n"),
        };
    }
    let written = design(&format!("{written}## Typicals\n{TYPICAL_HEADINGS}\n{typicals}"));
    assert_eq!(results(&hotel), results(&written));
}

#[test]
fn the_tower_and_the_hotel_take_few_rows() {
    let rows = |outline: &str| -> usize {
        let sheets = Book::from_outline(outline).sheets;
        sheets
            .iter()
            .filter(|sheet| ["Segments", "Typicals"].contains(&&*sheet.name))
            .map(|sheet| sheet.rows.len() - 1)
            .sum()
    };
    assert!(rows(OUTLINES[4].1) <= 45 && rows(OUTLINES[5].1) <= 76);
}

fn errors(source: Source) -> Vec<Finding> {
    let findings = source.interpret(&[]).err().unwrap_or_default();
    findings.into_iter().filter(|finding| finding.severity == Severity::Error).collect()
}

#[test]
fn each_mistake_gets_one_error_at_its_cell() {
    let own_return = "Back|H|20||Return|Bath\nHome||30||Return";
    let drained = "Bath||1|Main|Heated|Home";
    let twice = "Bath|A|1|Main|Heated|||1-3|10\nBath|A|1|Main|Heated|||2-5|10";
    let cases = [
        ("", "", "Bath|A|1|Main|Heated|||5|10", "bad-value Typicals!H2"),
        ("", "", "Bath|A|1|Main|Heated|||B1 to 4|10", "bad-value Typicals!H2"),
        ("", "", "Bath|A|1|Main|Heated|||1 to 5000|10", "bad-value Typicals!H2"),
        ("", "", "Bath|A|1|Main|Heated|||1 to 5", "missing-value Typicals!I2"),
        ("", "", "Bath|A|1|Main|Heated|||1 to 5|-10", "bad-value Typicals!I2"),
        ("", "", "Bath|A|1|Main|Heated||||10", "bad-stack Typicals!I2"),
        ("", "", "Bath|A|1|Main|Heated|||1 to 5|10||4", "bad-stack Typicals!K2"),
        ("", "", "Bath|A|1|Mian|Heated|||1 to 5|10|12", "unknown-segment Typicals!D2"),
        ("", "", twice, "bad-stack Typicals!H3"),
        ("A cold 2|Main|5", "", "Bath|A|1|Main|Heated|||1 to 5|10", "bad-stack Typicals!H2"),
        ("Back|H|20||Return|Bath", "", "Bath||2|Main|Heated", "bad-return Typicals!A2"),
        ("Back|H|20||Return|Bath", "", "Bath||2|Main|Heated|Main", "bad-return Typicals!F2"),
        ("Back|H|20||Return|Bath", "", drained, "unknown-segment Typicals!F2"),
        ("Home|Heated|30||Return", "", drained, "bad-return Typicals!F2"),
        ("Home||30||Return", "", "Bath||1|Main|Heated", "bad-return Segments!B6"),
        (own_return, "Filter|Home|1", drained, "bad-return Devices!B3"),
    ];
    for (segments, devices, typicals, expected) in cases {
        let found = errors(source(&building(segments, devices, typicals)));
        let found: Vec<String> =
            found.iter().map(|error| format!("{} {}", error.code, error.cell().unwrap_or_default())).collect();
        assert_eq!(found, [expected], "{typicals}");
    }
}

#[test]
fn a_hot_riser_on_a_cold_segment_is_reported_once_for_all_floors() {
    let found = errors(source(&building("", "", "Bath|A|1|Main|Main|||1 to 5|10")));
    assert_eq!(found.iter().filter(|error| error.cell().as_deref() == Some("Typicals!E2")).count(), 1);
}

#[test]
fn floors_that_excel_made_a_date_are_refused_with_advice() {
    let mut book = Book::from_outline(&building("", "", "Bath|A|1|Main|Heated|||2-20|10"));
    book.sheets.last_mut().unwrap().set(1, 7, CellValue::Date { year: 2026, month: 2, day: 20 });
    assert!(errors(Source::of(book))[0].message.contains("Type it as 2 to 20"));
}
