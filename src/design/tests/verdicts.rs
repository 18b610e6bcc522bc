//! Devices, limits and remedies that decide whether a design passes.

use super::{assert_near, listed};
use crate::design::{Design, Mode};
use crate::model::Severity;
use crate::project::{PipeId, ReturnId};
use crate::test_support::{design, design_with, project};

fn says(design: &Design, words: &str) -> bool {
    design.findings.iter().any(|finding| finding.message.contains(words))
}

#[test]
fn a_backflow_preventers_loss_rises_with_flow_but_never_falls() {
    let loss = |gpm: u32| {
        let load = format!("X|Load|1|A|||||{gpm}");
        let sized = design(&listed("Code|IPC\nSupply pressure|75", "A|Source|40", &load, "RP-1|RPZ|A|13|140"));
        sized.circuit.links[PipeId::FIRST].devices[0].loss.0
    };
    // 13 × (210/140)².
    assert_eq!([loss(58), loss(140), loss(210)], [13.0, 13.0, 29.25]);
}

#[test]
fn a_vacuum_just_past_a_device_fails() {
    // 50 - 43.3 leaves under 6.7 psi at the top for a device that takes 12, though the fall gives 39 back.
    let segments = "Up|Source|100|100\nDown|Up|90|-90";
    let outline =
        listed("Code|UPC\nSupply pressure|50", segments, "X|Load|1|Down||10", "B-1|Backflow preventer|Down|12");
    for method in ["Segmented loss", "Uniform friction", "Velocity", "Code table"] {
        assert!(!design_with(&outline, &[&format!("Method={method}")]).passes(), "{method}");
    }
    assert!(design_with(&outline, &["Supply pressure=60"]).passes());
}

#[test]
fn a_branchs_meter_or_prv_is_not_the_buildings() {
    let yard = |device: &str| {
        design(&listed(
            "Code|UPC\nMethod|Code table\nUse|Private\nSupply pressure|70",
            "A|Source|60\nMain|A|40\nYard|A|10",
            "X|Building|1|Main||120\nHB-1|Hose bibb|1|Yard",
            device,
        ))
    };
    // UPC Table 610.4, over 60 psi and 100 ft: 122.5 units first fit a 1-1/2 in meter and 1-1/2 in pipe.
    for device in ["", "SM-1|Submeter|Yard||||3/4", "V-1|PRV|Yard|0||45"] {
        let sized = yard(device);
        assert!(sized.passes(), "{device}");
        assert_eq!((sized.sizes(["A", "Main"]), sized.meter_size().unwrap().inches()), ([1.5; 2], 1.5), "{device}");
    }
}

#[test]
fn a_device_that_may_not_work_as_meant_is_named() {
    let with = |devices: &str| {
        let segments = "A|Source|60|50\nZ|A|20";
        design(&listed("Code|IPC\nSupply pressure|70", segments, "X|Load|1|Z|||||25", devices))
    };
    // At most 70 - 21.65 psi reaches it.
    assert!(with("PRV-1|PRV|Z|5||55").finding("prv-open").message.contains("PRV-1"));
    assert!(with("RP-1|RPZ|A|11\nRP-2|RPZ|A|11").finding("devices-in-series").message.contains("RP-1 and RP-2"));
    assert!(with("M-1|Meter|A||||3/4").findings.iter().all(|finding| finding.code != "devices-in-series"));
    let small = listed(
        "Code|IPC\nSupply pressure|70\nMax meter loss|5",
        "A|Source|60",
        "X|Load|1|A|||||25",
        "M-1|Meter|A||||3/4",
    );
    assert_eq!(design(&small).finding("meter-loss").severity, Severity::Warning);
    assert!(!says(&with("PRV-1|PRV|Z|5||40"), "PRV-1 cannot"));
}

#[test]
fn a_hopeless_zone_spoils_no_other() {
    let sized = design(&listed(
        "Code|IPC\nSupply pressure|39",
        "A|Source|5\nLong|A|900\nLow|A|10",
        "X|Load|1|Long||||37|4\nY|Load|1|Low||||20|1",
        "V-1|PRV|Low|0||15",
    ));
    let short: Vec<PipeId> =
        sized.outlets.iter().filter(|outlet| outlet.is_short()).map(|outlet| outlet.pipe).collect();
    assert_eq!(short, [sized.pipe("Low")]);
    assert!(sized.finding("remedy").message.contains("V-1 must hold 20"));
}

#[test]
fn an_outlet_left_short_beside_a_hopeless_one_is_explained() {
    // X needs 1 psi more than the supply. Y has 2 psi for friction, and 4 gpm lose 12 psi per 100 ft in 1/2 in.
    let outline = |x_needs: u32| {
        let fixtures = format!("X|Load|1|A||||{x_needs}|1\nY|Load|1|Long||||37|4");
        listed("Code|IPC\nSupply pressure|39", "A|Source|5\nLong|A|200", &fixtures, "")
    };
    assert!(says(
        &design(&outline(40)),
        "Larger pipe could serve Y on Long, but none is chosen until that is put right."
    ));
    assert!(design(&outline(20)).passes());
}

#[test]
fn a_recheck_that_blames_fixed_pipe_offers_the_fewest_changes_too() {
    // 10 gpm lose 3.04 psi per 100 ft in 1 in and 11.1 in 3/4 in. That is over 9 psi in A and over 3 in B, of 11.
    let outline = listed("Code|IPC\nSupply pressure|70", "A|Source|250||1\nB|A|25", "X|Load|1|B||||30|10", "");
    let rerun = |mode| {
        let mut again = project(&outline, &["Supply pressure=41"]);
        again.earlier = Some(design(&outline).record());
        Design::new(again, mode).unwrap()
    };
    assert!(says(&rerun(Mode::KeepSizes), "whose size is fixed. Enlarge it, or rerun with --fewest-changes"));
    assert!(rerun(Mode::FewestChanges).passes());
}

#[test]
fn uniform_friction_takes_an_existing_services_own_loss_first() {
    let sized = design(&listed(
        "Code|UPC\nSupply pressure|52\nMethod|Uniform friction",
        "Service|Source|100|0|3/4\nInside|Service|200|20",
        "X|House|1|Inside||15",
        "M-1|Meter|Service|3",
    ));
    // 15 units are 11 gpm, which lose 452 × (11/140)^1.85 / 0.785^4.87 = 13.29 psi per 100 ft, over 125 ft.
    // (52 - 3 - 8.66 - 15 - 16.61) / 250 ft is 3.49, and 1 in loses 3.62.
    assert_near(sized.zones[0].rate().unwrap().0, 3.49, 0.005);
    assert!(sized.passes() && sized.sizes(["Inside"]) == [1.25]);
}

#[test]
fn the_code_table_deducts_no_need_that_was_only_assumed() {
    // IPC Table E201.1: 69 units at 35 psi and 300 ft take 1-1/2 in.
    let outline = listed("Code|IPC\nSupply pressure|35\nMethod|Code table", "A|Source|250", "X|Building|1|A||69", "");
    assert_eq!(design(&outline).sizes(["A"]), [1.5]);
}

#[test]
fn a_short_supply_is_one_fixtures_and_keeps_the_codes_ceiling() {
    for (code, fixture) in
        [("UPC", "X|Other tenants|1||H|40"), ("IPC", "X|Other tenants|1||H|40"), ("UPC", "X|Bathtub|1||H")]
    {
        let settings = format!("Code|{code}\nSupply pressure|75\nShort fixture supplies|Yes");
        let sized = design(&listed(&settings, "A|Source|10\nH|A|10|||Hot", &format!("{fixture}\nY|Load|1|A||2"), ""));
        assert!(sized.runs[sized.pipe("H")].velocity.0 <= 5.0, "{code}, {fixture}");
    }
}

#[test]
fn the_upc_holds_copper_and_copper_alloy_fittings_to_its_own_limits() {
    let size = |settings: &str| {
        let settings = format!("Code|UPC\nSupply pressure|79\nMax velocity hot|8\n{settings}");
        design(&listed(&settings, "A|Source|5\nH|A|5|||Hot", "X|Load|1||H||||7", "")).sizes(["H"])[0]
    };
    // 7 gpm run at 6.4 ft/s in 3/4 in PEX and 3.9 in 1 in; at 9.6 in 1/2 in copper and 4.6 in 3/4.
    assert_eq!([size("Material|PEX"), size("Material|PEX\nPEX fittings|F1807"), size("")], [0.75, 1.0, 0.75]);
}

#[test]
fn the_upc_has_its_own_table_of_fittings() {
    let outline = "## Project\nSetting|Value\nCode|UPC\nSupply pressure|70\n\
                   ## Segments\nSegment|From|Length|Size|Fittings|Material\nA|Source|10|1|4 elbow\nB|A|10|1|4 elbow|Galvanized\n\
                   ## Fixtures\nTag|Total WSFU|Cold segment\nF|5|B";
    // A threaded 1 in elbow is 3 ft, and a soldered one half that. The IPC's copper elbow is 2.5.
    let lengths =
        |code: &str| design_with(outline, &[code]).runs.iter().map(|run| run.equivalent_length.0).collect::<Vec<_>>();
    assert_eq!([lengths("Code=UPC"), lengths("Code=IPC")], [[16.0, 22.0], [20.0, 22.0]]);
}

#[test]
fn only_the_ipc_exempts_a_hose_bibb_from_the_static_limit() {
    let fixtures = "HB-1|Hose bibb|1|A\nL-1|Lavatory|1|B";
    let outline = listed("Code|IPC\nSupply pressure|95", "A|Source|20\nB|A|20", fixtures, "V-1|PRV|B|3||60");
    assert!(design(&outline).passes() && !design_with(&outline, &["Code=UPC"]).passes());
}

#[test]
fn the_length_of_hot_pipe_is_the_ipcs_limit_alone_and_is_never_omitted() {
    let outline = listed("Code|IPC\nSupply pressure|60", "A|Source|10\nH|A|150|||Hot", "L-1|Lavatory|1|A|H", "");
    let cites = |setting: &str| says(&design_with(&outline, &[setting, "Units=US"]), "607.2");
    assert_eq!(
        ["Code=IPC", "Omit sections=Hot water wait", "Code=UPC", "Code=NPC"].map(cites),
        [true, true, false, false]
    );
}

#[test]
fn no_supply_is_quoted_that_breaks_the_static_limit() {
    // The top needs 20 + 64.95 psi at the source, where the bottom may have 80.
    let fixtures = "X|Load|1|A||5\nY|Load|1|Up||5||20";
    let sized = design(&listed("Code|IPC\nSupply pressure|70", "A|Source|10\nUp|A|150|150", fixtures, ""));
    assert!(sized.required_supply.is_none());
    assert!(sized.finding("remedy").message.contains("More supply pressure alone will not do"));
}

#[test]
fn a_loop_past_a_mixing_valve_starts_at_its_setting() {
    let sized = design(&listed(
        "Code|IPC\nSupply pressure|70\nHot temperature|140",
        "A|Source|10\nH|A|10|||Hot\nT|H|80|||Hot\nR|T|80|||Return",
        "L-1|Lavatory|4|A|T",
        "WH-1|Water heater|H|6\nMV-1|Mixing valve|T|4||120",
    ));
    let found = &sized.advice.recirculation;
    assert_eq!(found.supplies[&sized.pipe("T")].entering.0, 120.0);
    assert!(found.returns[ReturnId::from(0)].entering.0 < 120.0 && !found.supplies.contains_key(&sized.pipe("H")));
}

#[test]
fn a_heaters_loss_is_charged_to_the_pump_at_the_pumps_flow() {
    let segments = "A|Source|10\nH|A|80|||Hot\nR|H|80|||Return";
    let with = |heater: &str| design(&listed("Code|IPC\nSupply pressure|70", segments, "X|Load|1||H||||10", heater));
    let [bare, heated] =
        [with("WH-1|Water heater|H|0"), with("WH-1|Water heater|H|6")].map(|sized| sized.advice.recirculation);
    let loss = 6.0 * (heated.pumps[0].flow.0 / 10.0).powi(2);
    assert_near(heated.devices[0].loss.0, loss, 1e-9);
    assert_near(heated.pumps[0].head.0 - bare.pumps[0].head.0, loss, 1e-9);
}

#[test]
fn circulated_pex_supply_is_held_to_140_degrees() {
    let segments = "A|Source|10\nH|A|40|||Hot|PEX\nR|H|40|||Return";
    let outline = listed("Code|IPC\nSupply pressure|60\nHot temperature|160", segments, "L-1|Lavatory|1|A|H", "");
    let sized = design(&outline);
    assert!(!sized.passes() && says(&sized, "140"));
    assert!(design_with(&outline, &["Hot temperature=140"]).passes());
}

#[test]
fn a_mixing_valve_cannot_heat_the_water() {
    let sized = design(&listed(
        "Code|IPC\nSupply pressure|70\nHot temperature|120",
        "A|Source|10\nH|A|10|||Hot\nT|H|20|||Hot",
        "L-1|Lavatory|4|A|T",
        "WH-1|Water heater|H|6\nMV-1|Mixing valve|T|4||135",
    ));
    assert_eq!(sized.project.network.pipes[sized.pipe("T")].temperature.0, 120.0);
    assert!(sized.finding("mixing-valve").message.contains("MV-1 is set at 135"));
}

#[test]
fn a_remedy_claims_no_more_than_it_does() {
    let closet = |settings: &str, segments: &str, devices: &str| {
        design(&listed(settings, segments, "WC-1|Water closet, flush valve|1|B", devices))
    };
    // 27 gpm run at 10.5 ft/s in 1 in, at any pressure.
    let fixed = closet("Code|IPC\nSupply pressure|60", "A|Source|150||1\nB|A|10", "V-1|PRV|B|0||40");
    // 60 - 35 psi, since the valve stands open.
    assert!(
        says(&fixed, "has 25 psi for friction")
            && says(&fixed, "Another check stands in their way as well: high velocity.")
    );
    let high = "Code|IPC\nSupply pressure|45\nMaximum supply pressure|90";
    assert!(says(&closet(high, "B|Source|20", "P-1|Booster pump|B|||60"), "Put a PRV at the start of B"));
    assert!(says(&closet(high, "B|Source|20", "M-1|Meter|B|12"), "only 33 psi reaches it"));
    let by_table = closet("Code|UPC\nMethod|Code table\nSupply pressure|90", "B|Source|20", "");
    assert!(says(&by_table, "set to 80 psi"));
}
