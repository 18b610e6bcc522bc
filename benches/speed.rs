//! Times each stage and the whole job on generated projects: `cargo bench`. `docs/performance.md` has the figures.

// The tests use more of this module than the benchmark does.
#[allow(dead_code)]
#[path = "../tests/suite/ifc_model.rs"]
mod ifc_model;
#[path = "../tests/suite/outline.rs"]
mod outline;
#[path = "../tests/suite/served.rs"]
mod served;

use std::fmt::Write;
use std::hint::black_box;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use calamine::{Data, Reader};
use ifc_model::building::Kind;
use ifc_model::export::{Export, LengthUnit};
use ifc_model::random::{self, Plan, Returns};

/// The shape of a building's hot and cold trees.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Shape {
    /// Each pipe feeds three.
    Campus,
    /// Each pipe feeds one. It is 2,000 ft long, however many pipes it has.
    Chain,
    /// The first pipe feeds all the rest.
    Fan,
}

/// A building of hot and cold trees, with three fixture rows for every four segments. Its supply is low enough that
/// pressure governs some sizes, so the search has work to do.
fn building(shape: Shape, segments: usize, seed: u64) -> String {
    let mut state = seed.wrapping_mul(0x9E37_79B9_7F4A_7C15) | 1;
    let mut below = |limit: usize| {
        state ^= state << 13;
        state ^= state >> 7;
        state ^= state << 17;
        (state % limit as u64) as usize
    };
    let half = segments / 2;
    let supply = if segments > 1000 { 40 } else { 48 };
    let mut text = format!(
        "## Project\nSetting|Value\nProject name|Project {seed}\nCode|IPC\nSupply pressure|{supply}\nUse|Private\nMax velocity hot|8\n"
    );
    text += "## Segments\nSegment|From|Length|Rise|Fittings\n";
    for index in 0..half {
        let feeder = match shape {
            Shape::Campus => index.saturating_sub(1) / 3,
            Shape::Chain => index.saturating_sub(1),
            Shape::Fan => 0,
        };
        let length = if shape == Shape::Chain { 2000.0 / half as f64 } else { (10 + below(40)) as f64 };
        let rise = if shape == Shape::Campus && (4..13).contains(&index) { 10 } else { 0 };
        let fittings = if shape != Shape::Chain && index % 5 == 0 { "2 elbow, 1 tee branch" } else { "" };
        let [cold, hot] =
            if index == 0 { ["Source".into(), "C0".into()] } else { [format!("C{feeder}"), format!("H{feeder}")] };
        writeln!(text, "C{index}|{cold}|{length}|{rise}|{fittings}\nH{index}|{hot}|{length}|{rise}|{fittings}")
            .unwrap();
    }
    text += "## Fixtures\nTag|Fixture|Qty|Cold segment|Hot segment\n";
    let kinds = ["Lavatory", "Shower", "Kitchen sink", "Bathtub", "Clothes washer"];
    for index in 0..segments * 3 / 4 {
        let at = half - 1 - index % if shape == Shape::Campus { half * 3 / 4 } else { half - 1 };
        writeln!(text, "F{index}|{}|1|C{at}|H{at}", kinds[below(if segments > 1000 { 1 } else { kinds.len() })])
            .unwrap();
    }
    text + "## Devices\nTag|Device|Segment|Loss\nM-1|Meter|C0|6\nWH-1|Water heater|H0|2\n"
}

fn generate(folder: &Path, count: u64, shape: Shape, segments: usize) -> Vec<PathBuf> {
    let save = |seed| {
        let path = folder.join(format!("project{seed}.xlsx"));
        outline::save(&building(shape, segments, seed), &path);
        path
    };
    (1..=count).map(save).collect()
}

fn median(runs: usize, mut work: impl FnMut() -> Duration) -> f64 {
    let mut times: Vec<Duration> = (0..runs).map(|_| work()).collect();
    times.sort();
    times[runs / 2].as_secs_f64() * 1000.0
}

fn timed<T>(work: impl FnOnce() -> T) -> Duration {
    let start = Instant::now();
    black_box(work());
    start.elapsed()
}

fn pipewright(input: &Path, out: &Path, formats: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_pipewright"));
    command
        .arg("run")
        .arg(input)
        .arg("--out")
        .arg(out)
        .args(["--format", formats])
        .stdout(Stdio::null())
        .stderr(Stdio::null());
    command
}

fn run(command: &mut Command) -> Duration {
    timed(|| assert!(command.status().unwrap().success(), "{command:?} failed"))
}

fn process(runs: usize, command: &mut Command) -> f64 {
    median(runs, || run(command))
}

/// The process's peak resident memory, where Linux reports it.
fn peak_memory(command: &mut Command) -> String {
    let mut child = command.spawn().unwrap();
    let mut peak = None;
    while child.try_wait().unwrap().is_none() {
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        peak = status
            .lines()
            .find_map(|line| line.strip_prefix("VmHWM:")?.trim().strip_suffix(" kB")?.parse::<u64>().ok())
            .or(peak);
        std::thread::sleep(Duration::from_millis(2));
    }
    peak.map_or("not measured".into(), |kilobytes| format!("{} MiB", kilobytes / 1024))
}

/// The least that could be done: calamine reads the input, and rust_xlsxwriter writes the annotated workbook's cells.
fn floor(input: &Path, annotated: &Path) -> impl FnMut() -> Duration {
    let sheets = calamine::open_workbook_auto(annotated).unwrap().worksheets();
    let write = move || {
        let mut workbook = rust_xlsxwriter::Workbook::new();
        for (_, range) in &sheets {
            let sheet = workbook.add_worksheet();
            for (row, column, cell) in range.used_cells() {
                match cell {
                    Data::Float(number) => sheet.write_number(row as u32, column as u16, *number).unwrap(),
                    other => sheet.write_string(row as u32, column as u16, other.to_string()).unwrap(),
                };
            }
        }
        workbook.save_to_buffer().unwrap()
    };
    move || timed(|| (calamine::open_workbook_auto(input).unwrap().worksheets(), write()))
}

/// How many times as long `slow` takes. The two take turns, so that a machine whose speed drifts treats both alike.
fn compare(mut quick: impl FnMut() -> Duration, mut slow: impl FnMut() -> Duration, slow_runs: usize) -> String {
    let mut turns: Vec<[f64; 2]> =
        (0..7).map(|_| [median(slow_runs.max(3), &mut quick), median(slow_runs, &mut slow)]).collect();
    turns.sort_by(|a, b| (a[1] / a[0]).total_cmp(&(b[1] / b[0])));
    let [quick, slow] = turns[3];
    let [least, median, most] = [0, 3, 6].map(|turn| turns[turn][1] / turns[turn][0]);
    format!("{median:.1} times as long, {slow:.0} ms against {quick:.0} ms. Seven turns gave {least:.1} to {most:.1}")
}

/// Prints the stages of one project of 200 segments, and compares the whole with the floor.
fn one_project(scratch: &Path) {
    let runs = 21;
    let input = generate(&scratch.join("one"), 1, Shape::Campus, 200).remove(0);
    let out = scratch.join("out");
    let read = || pipewright::read(&input, &[]).unwrap();
    let reading = median(runs, || timed(read));
    let designing = median(runs, || {
        let project = read();
        timed(|| project.design().unwrap())
    });
    let design = read().design().unwrap();
    let writing = median(runs, || timed(|| design.write(&out).unwrap()));
    let [workbook, pdf, whole] =
        ["xlsx", "pdf", "xlsx,pdf"].map(|formats| process(runs, &mut pipewright(&input, &out, formats)));
    let memory = peak_memory(&mut pipewright(&input, &out, "xlsx,pdf"));
    println!("200 segments on one thread: read {reading:.1} ms, design {designing:.1} ms, write both {writing:.0} ms.");
    println!("As a process: workbook {workbook:.0} ms, PDF {pdf:.0} ms, both {whole:.0} ms and {memory}.");
    let (annotated, mut both) = (out.join("project1.sized.xlsx"), pipewright(&input, &out, "xlsx,pdf"));
    println!("Both, against the floor: {}.", compare(floor(&input, &annotated), || run(&mut both), runs));
    let mut tower = pipewright(Path::new("samples/tower.xlsx"), &out, "xlsx,pdf");
    println!("The tower sample: {:.0} ms.", process(runs, &mut tower));
}

/// Ten times the segments, in each shape.
fn growth(scratch: &Path) {
    for shape in [Shape::Campus, Shape::Chain, Shape::Fan] {
        let [mut small, mut large] = [2000, 20_000].map(|segments| {
            let input = generate(&scratch.join(format!("{shape:?}{segments}")), 1, shape, segments).remove(0);
            pipewright(&input, &scratch.join("out"), "xlsx,pdf")
        });
        let times = compare(|| run(&mut small), || run(&mut large), 1);
        println!("{shape:?}, 20,000 segments against 2,000: {times}. Peak memory {}.", peak_memory(&mut large));
    }
}

/// Imports a model of 10,000 pipes and about 100 MB, most of it geometry.
fn import(scratch: &Path) {
    let plan = Plan { levels: 36, fixtures_per_level: 36, returns: Returns::ToHeater, has_other_trades: true };
    let building = random::building(plan, 1);
    let pipes = building.elements.iter().filter(|element| matches!(element.kind, Kind::Pipe { .. })).count();
    let export = Export {
        is_ifc2x3: true,
        unit: LengthUnit::Millimeter,
        nests_placements: true,
        faces: 33,
        ..Export::default()
    };
    let (model, workbook) = (scratch.join("model.ifc"), scratch.join("model.xlsx"));
    std::fs::write(&model, export.write(&building)).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_pipewright"));
    command.arg("import").arg(&model).stdout(Stdio::null()).stderr(Stdio::null());
    let time = median(3, || {
        let time = run(&mut command);
        std::fs::remove_file(&workbook).unwrap();
        time
    });
    let megabytes = model.metadata().unwrap().len() / 1_000_000;
    println!("Importing {pipes} pipes from {megabytes} MB: {time:.0} ms, {}.", peak_memory(&mut command));
}

/// From sending a new pressure to having the whole of the project's page, which is what the browser waits for.
fn page(scratch: &Path) {
    generate(&scratch.join("page"), 1, Shape::Campus, 200);
    assert!(pipewright(&scratch.join("page"), &scratch.join("issued"), "xlsx").status().unwrap().success());
    let served = served::Served::start(scratch, &["issued"]);
    served.page_with("", "1 passed");
    for sizes in ["keep", "fewest", "resize"] {
        let mut pressures = (0..).map(|step| 46.0 - 0.1 * f64::from(step));
        let time = median(21, || {
            let supply = pressures.next().unwrap();
            timed(|| {
                assert_eq!(served.post("what-if", format!("supply={supply:.1}&sizes={sizes}")).status, 200);
                served.get("changes?version=0&project=project1");
                assert!(served.get("project?name=project1").text().contains(&format!("{supply:.2} psi")));
            })
        });
        println!("The page of a 200-segment project, after a change of pressure ({sizes}): {time:.0} ms.");
    }
}

/// Forty projects, against LibreOffice printing their inputs.
fn batch(scratch: &Path) {
    let forty = generate(&scratch.join("forty"), 40, Shape::Campus, 200);
    let mut batch = pipewright(&scratch.join("forty"), &scratch.join("out"), "xlsx,pdf");
    let mut office = Command::new("soffice");
    office
        .args(["--headless", "--convert-to", "pdf", "--outdir"])
        .arg(scratch.join("printed"))
        .args(&forty)
        .stdout(Stdio::null())
        .stderr(Stdio::null());
    // The first run makes LibreOffice's profile, and is not counted.
    if office.status().is_ok() {
        println!(
            "LibreOffice printing 40 inputs, against sizing them: {}.",
            compare(|| run(&mut batch), || run(&mut office), 1)
        );
    } else {
        println!("40 projects: {:.0} ms. soffice is not installed, so there is no comparison.", process(3, &mut batch));
    }
}

/// Issues many projects, and checks their issued sizes at 2 psi less.
fn recheck(scratch: &Path) {
    for count in [100, 1000] {
        let [inputs, issued] = ["inputs", "issued"].map(|name| scratch.join(format!("{name}{count}")));
        generate(&inputs, count, Shape::Campus, 200);
        let issuing = peak_memory(&mut pipewright(&inputs, &issued, "xlsx,pdf"));
        let mut check = Command::new(env!("CARGO_BIN_EXE_pipewright"));
        check.arg("check").arg(&issued).args(["--supply-pressure", "46", "--keep-sizes"]).stderr(Stdio::null());
        let time = median(3, || {
            timed(|| {
                let table = String::from_utf8(check.output().unwrap().stdout).unwrap();
                assert!(
                    table.contains(&format!("{count} projects")) && table.contains("0 could not be used"),
                    "{table}"
                );
            })
        });
        let checking = peak_memory(check.stdout(Stdio::null()));
        println!("{count} projects: {issuing} to issue; {:.1} s and {checking} to check.", time / 1000.0);
    }
}

fn main() {
    // `cargo test --all-targets` also starts benchmarks, unoptimised.
    if !std::env::args().any(|argument| argument == "--bench") {
        return;
    }
    let scratch = tempfile::tempdir().unwrap();
    let scratch = scratch.path();
    // `cargo bench -- import page` runs only those parts.
    let parts: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let all = [
        ("batch", batch as fn(&Path)),
        ("one", one_project),
        ("recheck", recheck),
        ("growth", growth),
        ("import", import),
        ("page", page),
    ];
    for (name, part) in all {
        if parts.is_empty() || parts.iter().any(|wanted| wanted == name) {
            part(scratch);
        }
    }
}
