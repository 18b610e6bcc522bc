//! `open`: what the server answers, and what it refuses.

use crate::ifc_model::export::Export;
use crate::ifc_model::random::{self, Plan};
use crate::scratch::*;
use crate::served::{Served, request};

/// 10 fixture units are 14.6 gpm. In 200 ft, that loses about 12 psi in 1 in copper and about 4 psi in 1-1/4 in; 3/4 in
/// is too fast. So 1 in passes at 60 psi, and at 28 psi it takes 1-1/4 in to leave 20 psi.
pub fn one_run(length: u32) -> String {
    format!(
        "## Project\nSetting|Value\nCode|IPC\nSupply pressure|60\n\
         ## Segments\nSegment|From|Length|Fittings\nMain|Source|{length}|none\n\
         ## Fixtures\nTag|Total WSFU|Min pressure|Cold segment\nF1|10|20|Main\n"
    )
}

/// The folder `issued` has the annotated workbooks of `long` and `short`.
pub fn issued() -> Scratch {
    let scratch = Scratch::new();
    scratch.save("jobs/long.xlsx", &one_run(200));
    scratch.save("jobs/short.xlsx", &one_run(20));
    scratch.run(0, &["run", "jobs", "--out", "issued", "--format", "xlsx"]);
    scratch
}

fn serve(scratch: &Scratch, arguments: &[&str]) -> Served {
    Served::start(&scratch.path("."), arguments)
}

#[test]
fn a_request_needs_the_token_the_host_and_for_a_change_the_origin() {
    let scratch = issued();
    let served = serve(&scratch, &["issued"]);
    let (address, origin) = (&served.address, &served.origin);
    assert_eq!(served.get("").status, 200);
    let other_token = format!("{origin}/{}/", "0".repeat(32));
    for refused in [format!("{origin}/"), format!("{origin}/page.js"), other_token] {
        assert_eq!(request("GET", &refused, &[], b"").status, 403, "{refused}");
    }
    assert_eq!(request("GET", address, &[("Host", "other.example")], b"").status, 403);
    let write = format!("{address}write");
    for headers in [&[][..], &[("Origin", "http://other.example")], &[("Origin", "null")]] {
        assert_eq!(request("POST", &write, headers, b"").status, 403, "{headers:?}");
    }
    assert_eq!(served.get("write").status, 405);
    assert!(!scratch.path("issued/output").exists());
    let token = |served: &Served| served.address[served.origin.len()..].to_string();
    assert_ne!(token(&served), token(&serve(&scratch, &[])));
}

#[test]
fn only_the_outputs_of_the_folders_projects_are_served() {
    let scratch = issued();
    scratch.write("issued/private.submittal.pdf", "private");
    #[cfg(unix)]
    std::os::unix::fs::symlink(scratch.path("jobs/long.xlsx"), scratch.path("issued/linked.xlsx")).unwrap();
    let served = serve(&scratch, &["issued"]);
    served.page_with("", "2 projects at their issued sizes");
    assert!(served.get("files/long.submittal.pdf").body.starts_with(b"%PDF"));
    assert!(served.get("files/long.sized.xlsx").body.starts_with(b"PK"));
    for file in ["private.submittal.pdf", "linked.submittal.pdf", "summary.xlsx", "..%2Fjobs%2Flong.sized.xlsx"] {
        assert_eq!(served.get(&format!("files/{file}")).status, 404, "{file}");
    }
    assert_eq!(served.post("import", "name=..%2Fjobs%2Flong.xlsx").status, 422);
}

#[test]
fn a_what_if_agrees_with_the_command_and_replaces_nothing_that_was_issued() {
    let scratch = issued();
    let before = scratch.read("issued/long.sized.xlsx");
    let served = serve(&scratch, &["issued"]);
    served.page_with("", "2 passed");
    assert_eq!(served.post("what-if", "supply=-32&units=US").status, 200);
    let page = served.page_with("", "1 passed, 1 failed");
    let checked = scratch.json(1, &["check", "issued/long.sized.xlsx", "--supply-pressure", "28", "--keep-sizes"]);
    assert!(page.contains(&format!("<b>{:.2}</b>", checked["margin_psi"].as_f64().unwrap())), "{page}");

    let refused = served.post("what-if", "supply=plenty&units=US");
    assert!(refused.status == 422 && refused.text().contains("plenty"));
    // 414 kPa is 60 psi, and a project's own pressure comes before the one for all.
    served.post("what-if", "project=long&supply=414&units=Metric");
    served.page_with("", "2 passed");
    served.post("what-if", "project=long&supply=&sizes=fewest");
    served.page_with("", "Main 1 → 1-1");
    served.post("write", "");
    served.page_with("", "Wrote the workbook and the submittal of 2 projects");
    served.page_with("", "and replace those of 2 projects there");
    let files = ["long.sized.xlsx", "long.submittal.pdf", "short.sized.xlsx", "short.submittal.pdf", "summary.xlsx"];
    assert_eq!(scratch.list("issued/what-if output"), files);
    assert_eq!(scratch.read("issued/long.sized.xlsx"), before);
    let revised = scratch.json(0, &["check", "issued/what-if output/long.sized.xlsx", "--keep-sizes"]);
    assert_eq!(revised["service_size"], "1-1/4");
    assert_eq!(scratch.json(0, &["check", "issued"])["projects"].as_array().unwrap().len(), 2);
}

#[test]
fn a_bad_project_shows_its_errors_until_it_is_saved_again() {
    let scratch = Scratch::with(&one_run(200).replace("|200|", "|far|"));
    scratch.write("broken.xlsx", "not a workbook");
    scratch.save("good.xlsx", &one_run(20));
    let served = serve(&scratch, &["."]);
    let page = served.page_with("", "1 passed, 0 failed, 2 could not be used");
    assert!(page.contains("not issued yet, so sized as new"));
    served.page_with("project?name=a", "Segments!C2");
    scratch.save("a.xlsx", &one_run(200));
    served.page_with("", "2 passed, 0 failed, 1 could not be used");
}

#[test]
fn users_text_stays_text() {
    let outline = one_run(200).replace("Main", "<i>\"x").replace("F1", "<i>'y");
    let scratch = Scratch::new();
    scratch.save("a&b #1.xlsx", &outline.replace("Code|IPC", "Project name|</title><i>z\nCode|IPC"));
    let served = serve(&scratch, &["."]);
    served.page_with("", "href=\"project?name=a%26b%20%231\"");
    for page in
        ["project?name=a%26b%20%231", "project?name=%3Ci%3E", "folders?name=%3Ci%3E", "calculators?size=%3Ci%3E&go=1"]
    {
        let text = served.get(page).text();
        assert!(text.contains("&lt;i&gt;") && !text.contains("<i>"), "{page}: {text}");
    }
}

#[test]
fn a_dropped_file_or_a_sample_is_added_and_replaces_nothing() {
    let scratch = Scratch::with(&one_run(200));
    let served = serve(&scratch, &[]);
    let workbook = scratch.read("a.xlsx");
    assert!(served.post("upload?name=job.xlsx", &workbook).text().starts_with("project?name=job\n"));
    assert!(served.post("upload?name=job.xlsx", "another").text().starts_with("project?name=job%2D2\n"));
    assert_eq!(scratch.read("Pipewright/job.xlsx"), workbook);
    assert!(served.post("sample", "name=factory").text().starts_with("project?name=factory\n"));
    served.page_with("project?name=factory", "PASS");
    let model = Export::default().write(&random::building(Plan::small(1), 1));
    assert!(served.post("upload?name=clinic.ifc", &model).text().starts_with("project?name=clinic\n"));
    served.page_with("project?name=clinic", "Supply pressure");
    for name in ["..%2Fup.xlsx", "..%5Cup.xlsx", "notes.exe", "cut.ifc", ""] {
        assert_eq!(served.post(&format!("upload?name={name}"), "text").status, 422, "{name}");
    }
    assert_eq!(scratch.list("Pipewright"), ["clinic.xlsx", "factory.xlsx", "job-2.xlsx", "job.xlsx"]);
    assert_eq!(scratch.list("."), ["Pipewright", "a.xlsx"]);
}

#[test]
fn each_calculator_is_a_form_whose_messages_name_its_fields() {
    let scratch = Scratch::new();
    let served = serve(&scratch, &[]);
    let help = scratch.run(0, &["calc", "--help"]).out;
    let listed = help.lines().filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    let names: Vec<&str> = listed.filter(|name| name.starts_with(char::is_alphabetic) && *name != "help").collect();
    assert!(names.len() >= 11, "{names:?}");
    for name in names {
        let page = served.get(&format!("calculators?name={name}&go=1")).text();
        assert!(page.contains(&format!("value=\"{name}\"")) && page.contains("role=\"alert\">"), "{name}");
        assert!(!page.contains("--"), "{name}: {page}");
    }
    // 10 gpm in a bore of 0.785 in is 0.4085 × 10 ÷ 0.785² = 6.63 ft/s, or 2.02 m/s.
    served.page_with("calculators?name=loss&material=Copper+L&size=3/4&flow=10&go=1", "6.63 ft");
    served.page_with("calculators?name=loss&units=Metric&material=Copper+L&size=DN20&flow=0.631&go=1", "2.02 m");
}

#[test]
fn a_folder_that_is_not_there_is_an_error() {
    assert!(Scratch::new().run(2, &["open", "missing", "--no-browser"]).err.contains("no folder \"missing\""));
}
