//! A rerun checks what was issued, and a batch hides nothing.

use serde_json::Value;

use crate::package::unpack;
use crate::scratch::*;

const ISSUED: &str = "output/a.sized.xlsx";

/// 60 ft of service to a load, with `settings` and `devices` as rows of their sheets.
fn service(settings: &str, load: u32, devices: &str) -> String {
    format!(
        "## Project\nSetting|Value\n{settings}\n## Segments\nSegment|From|Length\nA|Source|60\n\
         ## Fixtures\nFixture|Total WSFU|Cold segment\nHouse|{load}|A\n## Devices\nTag|Device|Segment|Setting|Max boost\n{devices}"
    )
}

fn issue(outline: &str, flags: &[&str]) -> Scratch {
    let scratch = Scratch::with(outline);
    scratch.run(0, &[&["run", "a.xlsx", "--format", "xlsx"], flags].concat());
    scratch
}

fn message<'a>(json: &'a Value, code: &str) -> &'a str {
    let found = json["findings"].as_array().unwrap().iter().find(|finding| finding["code"] == code);
    found.unwrap_or_else(|| panic!("no {code} in {}", json["findings"]))["message"].as_str().unwrap()
}

#[test]
fn a_meter_that_a_table_chose_is_kept() {
    // UPC Table 610.4 at 60 ft: 26 units take a 3/4 in meter over 60 psi, and a 1 in meter from 30 to 45 (for 1 in pipe).
    for devices in ["M-1|Meter|A", ""] {
        let scratch = issue(&service("Code|UPC\nMethod|Code table\nSupply pressure|62", 26, devices), &[]);
        let kept = scratch.json(1, &["check", ISSUED, "--keep-sizes", "--supply-pressure", "44"]);
        assert!(kept["meter_size"] == "3/4" && message(&kept, "meter-too-small").contains("calls for 1 in"));
        let mended = scratch.json(0, &["check", ISSUED, "--fewest-changes", "--supply-pressure", "44"]);
        assert!(mended["meter_size"] == "1" && message(&mended, "meter-changed").contains("3/4 in"));
    }
}

#[test]
fn a_recommended_meter_is_kept_though_another_would_now_be_chosen() {
    let scratch = issue(&service("Code|IPC\nSupply pressure|70", 10, "M-1|Meter|A"), &[]);
    let size = |flags: &[&str]| {
        scratch.json(0, &[&["check", ISSUED, "--set", "Max meter loss=1"], flags].concat())["meter_size"].clone()
    };
    assert_eq!(size(&["--keep-sizes"]), scratch.json(0, &["check", "a.xlsx"])["meter_size"]);
    assert_ne!(size(&["--keep-sizes"]), size(&[]));
}

#[test]
fn issued_sizes_under_the_table_fail() {
    let scratch = issue(&service("Code|UPC\nMethod|Code table\nSupply pressure|45", 20, ""), &[]);
    for mode in ["--keep-sizes", "--fewest-changes"] {
        let ran = scratch.run(1, &["run", ISSUED, mode, "--supply-pressure", "29", "--out", "again"]);
        assert_has(&ran.err, &["outside their table", "begins at 30 psi"]);
    }
    scratch.run(2, &["check", ISSUED, "--supply-pressure", "29"]);
}

#[test]
fn a_booster_is_held_to_its_issued_duty_through_any_number_of_rechecks() {
    let scratch = issue(&service("Code|IPC\nSupply pressure|40", 20, "BP-1|Booster pump|A|70|40"), &[]);
    let ran = scratch.run(0, &["run", ISSUED, "--keep-sizes", "--supply-pressure", "-8", "--out", "again"]);
    assert_has(&(ran.err + &ran.out), &["issued to add 30 psi, and must now add 38 psi", "BP-1 on A 30 psi → 38 psi"]);
    let again = scratch.json(0, &["check", "again/a.sized.xlsx", "--keep-sizes", "--supply-pressure", "-8"]);
    assert!(message(&again, "booster-duty").contains("issued to add 30 psi"));
    let past = scratch.json(1, &["check", ISSUED, "--keep-sizes", "--supply-pressure", "-12"]);
    assert!(message(&past, "max-boost").contains("must add 42 psi") && past["required_supply_psi"] == 30.0);
}

#[test]
fn standards_are_remembered_by_a_path_that_moves_with_the_folder() {
    let scratch = Scratch::new();
    let firm = |psi: u32| format!("## Fixture values\nFixture|Min pressure\nLavatory|{psi}");
    scratch.save("job/a.xlsx", HOUSE);
    scratch.save("job/office/firm.xlsx", &firm(40));
    let absolute = scratch.path("job/office/firm.xlsx");
    scratch.run(0, &["run", "job/a.xlsx", "--standards", absolute.to_str().unwrap(), "--out", "job/issued"]);
    let home = scratch.path("").file_name().unwrap().to_string_lossy().into_owned();
    assert!(
        unpack(&scratch.read("job/issued/a.sized.xlsx"))
            .values()
            .all(|part| !String::from_utf8_lossy(part).contains(&home))
    );
    std::fs::rename(scratch.path("job"), scratch.path("moved")).unwrap();
    let recheck = ["check", "moved/issued/a.sized.xlsx", "--keep-sizes", "--supply-pressure", "-10"];
    assert!(message(&scratch.json(1, &recheck), "low-pressure").contains("needs 40 psi"));
    scratch.save("moved/office/firm.xlsx", &firm(10));
    assert!(message(&scratch.json(0, &recheck), "other-rules").contains("firm.xlsx"));
    std::fs::remove_file(scratch.path("moved/office/firm.xlsx")).unwrap();
    assert_has(&scratch.run(2, &recheck).err, &["firm.xlsx", "--standards"]);
}

#[test]
fn an_override_that_is_not_repeated_is_pointed_out() {
    let scratch = issue(HOUSE, &["--set", "Pressure margin=5"]);
    let json = scratch.json(0, &["check", ISSUED, "--keep-sizes"]);
    assert!(message(&json, "other-rules").contains("Pressure margin to 5 psi"));
}

#[test]
fn fewest_changes_prefers_several_small_steps_and_warns_of_a_great_one() {
    let outline = "## Project\nSetting|Value\nCode|IPC\nSupply pressure|60\nFitting allowance|0%\n\
                   ## Segments\nSegment|From|Length|Material\nA|Source|100|Copper K\nB|A|100\n\
                   ## Fixtures\nFixture|Cold segment|Continuous flow|Min pressure\nProcess|B|10|20";
    let scratch = issue(outline, &[]);
    let at = |supply: &str| scratch.json(0, &["check", ISSUED, "--fewest-changes", "--supply-pressure", supply]);
    // 10 gpm in 100 ft of K lose 14.4, 3.5, 1.18 and 0.51 psi from 3/4 to 1-1/2 in; of L, 11.1, 3.04, 1.09 and 0.47.
    // With 11.8 psi for friction, A alone would have to go up three sizes.
    assert_eq!(each(&at("31.8")["segments"], "size"), ["1", "1"]);
    let jumped = at("21.7");
    assert_has(
        message(&jumped, "awkward-size"),
        &["goes from 3/4 to 1-1/2 in", "a booster that adds 23.8", "a supply of 45.5"],
    );
}

#[test]
fn a_batch_says_what_it_passed_over_and_counts_every_warning() {
    let scratch = Scratch::new();
    scratch.save("in/a.xlsx", &service("Code|IPC\nSupply pressure|60", 10, ""));
    scratch.save("in/firm.xlsx", "## Prices\nMaterial|Size|Price\nCopper L|1|5");
    let renamed = HOUSE
        .replace("## Segments", "## Piping L1")
        .replace("## Fixtures", "## Plumbing")
        .replace("## Devices", "## Gear");
    scratch.save("in/custom.xlsx", &(renamed + "## Prices\nMaterial|Size|Price\nCopper L|1|5"));
    let ran = scratch.run(0, &["run", "in", "--format", "xlsx"]);
    assert_has(&(ran.out + &ran.err), &["2 projects", "Warnings", "firm.xlsx: Not run"]);
    assert!(scratch.column("output/summary.xlsx", "Warnings", "Finding")[0].to_string().contains("No meter is listed"));

    scratch.save("in/a.xlsx", &service("Code|IPC\nSupply pressure|TBD", 10, ""));
    assert_has(&scratch.run(2, &["run", "in"]).err, &["Left from an earlier run", "a.sized.xlsx"]);
    assert_has(&scratch.run(0, &["check", "in/custom.xlsx", "output/custom.sized.xlsx"]).err, &["and its sized copy"]);
}

#[test]
fn check_takes_a_folder_and_a_bare_change_is_in_each_projects_units() {
    let scratch = Scratch::new();
    scratch.save("in/us.xlsx", &service("Code|IPC\nSupply pressure (kPa)|413.685", 10, ""));
    scratch.save("in/metric.xlsx", &service("Code|IPC\nUnits|Metric\nSupply pressure (psi)|60", 10, ""));
    let ran = scratch.run(0, &["check", "in", "--supply-pressure", "-8", "--json"]);
    assert_has(&ran.err, &["psi for us, but kPa for metric"]);
    let projects = &serde_json::from_str::<Value>(&ran.out).unwrap()["projects"];
    let supply = |name: &str| {
        projects.as_array().unwrap().iter().find(|each| each["name"] == name).unwrap()["supply_psi"].as_f64().unwrap()
    };
    // 8 kPa are 1.16 psi.
    assert!((supply("us") - 52.0).abs() < 0.001 && (supply("metric") - 58.84).abs() < 0.001);
    assert_eq!(scratch.list(""), ["in"]);
}

#[test]
fn brackets_are_a_name_before_they_are_a_pattern() {
    let scratch = Scratch::new();
    ["2 d.xlsx", "[2025] d.xlsx"].iter().for_each(|name| scratch.save(name, HOUSE));
    assert_has(&scratch.run(2, &["check", "[2024] d.xlsx"]).err, &["no such file"]);
    assert_has(&scratch.run(0, &["run", "[2025]*", "--format", "json"]).out, &["[2025] d.json"]);
    for pattern in ["[1-3] d.xlsx", "[124] d.xlsx"] {
        assert_has(&scratch.run(0, &["run", pattern, "--format", "json"]).out, &["2 d.json"]);
    }
}

#[test]
fn a_device_with_a_new_tag_keeps_what_was_issued() {
    let scratch = issue(&service("Code|IPC\nSupply pressure|40", 20, "BP-1|Booster pump|A|70"), &[]);
    let mut parts = unpack(&scratch.read(ISSUED));
    crate::package::edit(&mut parts, "xl/sharedStrings.xml", |strings| strings.replace("BP-1", "BP-A"));
    scratch.write(ISSUED, crate::package::pack(&parts));
    let json = scratch.json(0, &["check", ISSUED, "--keep-sizes", "--supply-pressure", "-8"]);
    assert!(message(&json, "booster-duty").starts_with("BP-A was issued to add 30 psi"));
}

#[test]
fn the_first_releases_meter_is_read_from_its_result_column() {
    let mut parts = unpack(&std::fs::read(in_repository("tests/released/format-1/office.sized.xlsx")).unwrap());
    // With its Size cleared, the meter is the program's to choose.
    crate::package::edit(&mut parts, "xl/worksheets/sheet4.xml", |xml| {
        let (before, rest) = xml.split_once("<c r=\"D3\"").unwrap();
        before.to_string() + rest.split_once("</c>").unwrap().1
    });
    let scratch = Scratch::new();
    scratch.write(ISSUED, crate::package::pack(&parts));
    let size = |flags: &[&str]| {
        let ran =
            scratch.command(&[&["check", ISSUED, "--json", "--set", "Max meter loss=15"], flags].concat()).output();
        serde_json::from_slice::<Value>(&ran.unwrap().stdout).unwrap()["meter_size"].clone()
    };
    assert_eq!(size(&["--keep-sizes"]), "3");
    assert_ne!(size(&[]), "3");
}
