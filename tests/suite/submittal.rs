//! The PDF, read back.

use crate::scratch::*;

const PDF: &str = "output/a.submittal.pdf";

fn signed() -> String {
    HOUSE
        .replace("Engineer |", "Engineer | The engineer")
        .replace("License number |", "License number | X-1")
        .replace("Address |", "Address | 1 Test Road")
        .replace("Date |", "Date | 2026-01-02")
        .replace("Revision |", "Revision | B")
}

#[test]
fn the_factorys_submittal_has_its_published_figures_and_every_section() {
    let scratch = Scratch::with(FACTORY);
    scratch.run(0, &["run", "a.xlsx"]);
    assert_has(
        &scratch.pages(PDF)[0].join(" "),
        &["PASS", "108.00 gpm", "2-1/2 in Copper L", "E on DE", "Stamp", "Contents"],
    );
    let budget = "A Lowest supply pressure 55.00 psi B Loss through 2 in tap T-1 1.61 psi C Loss through 2 in meter M-1 11.00 psi";
    let sums = "G Total of B to F 45.64 psi H Available for friction: A − G 9.36 psi";
    assert_has(
        &scratch.pdf_text(PDF),
        &[budget, "21 ft × 0.43 psi/ft 9.03", sums, "Cold plus hot is not the total", "Not checked", "ASTM B88"],
    );
    let file = lopdf::Document::load_mem(&scratch.read(PDF)).unwrap();
    let bookmarks = file.get_toc().unwrap().toc;
    for title in [
        "Design basis",
        "Fixture tally",
        "Pressure budget",
        "Segment schedule",
        "Critical paths",
        "Riser diagram",
        "Checks",
    ] {
        let mark = bookmarks.iter().find(|mark| mark.title.contains(title)).unwrap();
        assert!(scratch.pages(PDF)[mark.page - 1].iter().any(|piece| piece.contains(title)), "{title}");
    }
}

#[test]
fn every_page_is_identified_and_the_same_input_gives_the_same_bytes() {
    let scratch = Scratch::with(&signed());
    scratch.run(0, &["run", "a.xlsx"]);
    let pages = scratch.pages(PDF);
    for (page, number) in pages.iter().zip(1..) {
        let footer = format!("Page {number} of {}", pages.len());
        assert_has(
            &page.concat(),
            &["Small house", "1 Test Road", "2026-01-02, Revision B", "The engineer, License No. X-1", &footer],
        );
    }
    scratch.run(0, &["run", "a.xlsx", "--out", "again"]);
    assert!(
        ["a.submittal.pdf", "a.sized.xlsx"]
            .iter()
            .all(|name| scratch.read(&format!("output/{name}")) == scratch.read(&format!("again/{name}")))
    );
}

#[test]
fn names_print_as_typed_and_a_missing_character_is_reported() {
    let long = "W".repeat(300);
    let scratch = Scratch::with(
        &HOUSE
            .replace("WC-1", "<b>&\"'")
            .replace("LAV-1", "{{ 7*7 }}")
            .replace("BT-1", "=A1")
            .replace("KS-1", "水½")
            .replace("DW-1", &long),
    );
    assert_has(&scratch.run(0, &["run", "a.xlsx"]).err, &["lacks U+6C34 (水)"]);
    let text = scratch.pdf_text(PDF);
    assert_has(&text, &["<b>&\"'", "{{ 7*7 }}", "=A1", "□½", "lacks U+6C34"]);
    assert_has(&text, &["with 1 warning."]);
    assert!(!text.contains(&long) && text.replace(' ', "").contains(&long));
}

#[test]
fn a_long_schedule_repeats_its_headings_and_stays_small() {
    let segments: String = (1..100).map(|index| format!("S{index}|S{}|10\n", index / 3)).collect();
    let fixtures: String = (34..100).map(|index| format!("L-{index}|Lavatory|S{index}\n")).collect();
    let scratch = Scratch::with(&format!(
        "## Project\nSetting|Value\nCode|UPC\nSupply pressure|60\n## Segments\nSegment|From|Length\nS0|Source|9\n{segments}## Fixtures\nTag|Fixture|Cold segment\n{fixtures}"
    ));
    scratch.run(0, &["run", "a.xlsx"]);
    let scheduled: Vec<Vec<String>> =
        scratch.pages(PDF).into_iter().filter(|page| page.contains(&"tank".to_string())).collect();
    assert!(scheduled.len() > 1 && scheduled.iter().all(|page| page.join(" ").contains("Governed by")));
    assert!(scratch.read(PDF).len() < 400_000);
}

#[test]
fn a_metric_project_prints_metric_on_its_own_paper_with_its_logo_and_sections() {
    let scratch = Scratch::with(include_str!("../../samples/source/townhouses.txt"));
    scratch.write("logo.png", include_bytes!("../logos/color.png"));
    scratch.run(0, &["run", "a.xlsx", "--set", "Logo=logo.png", "--set", "Omit sections=Riser diagram, Take-off"]);
    let text = scratch.pdf_text(PDF);
    let bytes = String::from_utf8_lossy(&scratch.read(PDF)).into_owned();
    assert_has(&text, &["450.0 kPa", "kPa/m", "DN32", "L/s"]);
    assert!(!text.contains("Sheet 1") && !text.contains("Take-off of new pipe") && !text.contains("Lines join"));
    assert_has(&bytes, &["841.8", "/Image", "+LiberationSans"]);
    assert_has(&scratch.run(2, &["run", "a.xlsx", "--set", "Logo=a.xlsx"]).err, &["PNG or JPEG"]);
}

#[test]
fn a_logo_that_cannot_be_used_is_blamed_on_its_cell_unless_a_flag_named_it() {
    let scratch = Scratch::with(&HOUSE.replacen("Setting | Value\n", "Setting | Value\nLogo | logo.jpg\n", 1));
    let whole = include_bytes!("../logos/color.jpg");
    scratch.write("logo.jpg", &whole[..whole.len() - 20]);
    assert_has(&scratch.run(2, &["run", "a.xlsx"]).err, &["Project!B2", "it is cut short"]);
    let overridden = scratch.run(2, &["run", "a.xlsx", "--set", "Logo=other.png"]).err;
    assert!(overridden.contains("no such file") && !overridden.contains("Project!B2"), "{overridden}");
}

#[test]
fn a_firms_template_is_used_and_its_mistakes_are_named_by_file_and_line() {
    let scratch = Scratch::with(HOUSE);
    scratch.run(0, &["templates", "look"]);
    scratch.run(2, &["templates", "look"]);
    let with = |status, text: &str| {
        scratch.write(
            "look/riser.xml",
            format!("<section title=\"Ours\">\n{{% if passes %}}\n{text}\n{{% endif %}}\n</section>"),
        );
        scratch.run(status, &["run", "a.xlsx", "--template", "look"]).err
    };
    with(0, "<p>Demand is {{ result.demand }}.</p>");
    assert_has(&scratch.pdf_text(PDF), &["Demand is 14.60 gpm."]);
    let good = scratch.read(PDF);
    for mistake in [
        "<p>{{ reslt.demand }}</p>",
        "<p>{{ 1 + }}</p>",
        "<para>x</para>",
        "<p>open",
        "<p sise=\"3\">x</p>",
        "<p>R&D</p>",
        "<p tone=\"loud\">x</p>",
    ] {
        assert_has(&with(2, mistake), &["riser.xml:3"]);
    }
    assert!(scratch.read(PDF) == good);
}

#[test]
fn arresters_are_printed_and_the_surge_is_left_to_a_firms_template() {
    let scratch = Scratch::with(
        "## Project\nSetting|Value\nCode|IPC\nSupply pressure|60\nUse|Private\nMaterial|PEX\n\
         ## Segments\nSegment|From|Length|Size\nService|Source|20|1\nWasher|Service|10|3/4\n\
         ## Fixtures\nTag|Fixture|Cold segment\nCW-1|Clothes washer|Washer\n",
    );
    scratch.run(0, &["run", "a.xlsx"]);
    let text = scratch.pdf_text(PDF);
    assert_has(&text, &["PDI-WH 201 size A", "Washer Cold 1 × CW-1 1.4 A 1"]);
    assert!(!text.contains("Surge") && !text.contains("Wave speed"));

    scratch.run(0, &["templates", "look"]);
    scratch.write(
        "look/installation.xml",
        "<section title=\"Surge\">{% for r in surges %}\
         <p>{{ r.bore_to_wall }} {{ r.modulus }} {{ r.wave }} {{ arrestor_target }}</p>{% endfor %}</section>",
    );
    scratch.run(0, &["run", "a.xlsx", "--template", "look"]);
    // 0.671 in ÷ 0.102 in = 6.578, and 4660 / √(1 + 300000 × 6.578 / 250000) = 1563 ft/s.
    assert_has(&scratch.pdf_text(PDF), &["6.578 250000 1563 150 psi"]);
}

#[test]
fn the_riser_diagram_is_the_same_in_the_pdf_the_svg_and_the_dxf() {
    let scratch = Scratch::new();
    scratch.run(0, &["run", &in_repository("samples/hotel.xlsx"), "--format", "pdf,svg,dxf"]);
    let [svg, dxf] =
        ["svg", "dxf"].map(|ending| String::from_utf8(scratch.read(&format!("output/hotel.{ending}"))).unwrap());
    for text in [&scratch.pdf_text("output/hotel.submittal.pdf"), &svg, &dxf] {
        assert_has(text, &["typical of 11", "like Riser 11", "Guest bath, typical of 110", "CP-1"]);
    }
    assert_has(&dxf, &["P-DOMW-COLD", "P-DOMW-HOT", "P-DOMW-RETURN"]);
}
