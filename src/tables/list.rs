//! Every built-in table. PDAM is Uponor's Plumbing Design Assistance Manual, 4th edition, 2017.

use std::sync::OnceLock;

use super::Table;

macro_rules! tables {
    ($($constant:ident = $name:literal, $source:literal, $subject:literal, $remark:literal;)+) => {
        $(pub static $constant: Table = Table {
            name: $name,
            source: $source,
            subject: $subject,
            remark: $remark,
            csv: include_str!(concat!("data/", $name, ".csv")),
            records: OnceLock::new(),
        };)+
        pub static ALL: &[&Table] = &[$(&$constant),+];
    };
}

tables! {
    IPC_FIXTURE_UNITS = "ipc_fixture_units", "IPC Table E103.3(2)", "fixture units", "";
    IPC_DEMAND = "ipc_demand", "IPC Table E103.3(3)", "demand for a load", "";
    IPC_FIXTURE_FLOW_PRESSURE = "ipc_fixture_flow_pressure", "IPC Table 604.3", "flow and pressure at fixtures", "";
    IPC_FIXTURE_MIN_SIZE = "ipc_fixture_min_size", "IPC Table 604.5", "least size of a fixture's supply", "";
    IPC_TAP_LOSS = "ipc_tap_loss", "IPC Table E103.3(4)", "loss through a tap", "";
    IPC_SIZE_TABLE = "ipc_size_table", "IPC Table E201.1 (2015)", "meter and pipe sizes",
        "From PDAM; 180 of 560 cells match a second copy. Over 60 psi, the 28 at 1 / 1 / 250 ft and the 368s in \
         row 2 / 2 break the trend and are kept as printed.";
    IRC_FIXTURE_UNITS = "irc_fixture_units", "IRC Table P2903.6", "fixture units that the IPC lacks", "";
    UPC_FIXTURE_UNITS = "upc_fixture_units", "UPC Table A 103.1", "fixture units",
        "Table 610.3 is the same, but sends flushometer closets and urinals to Section 610.10.";
    UPC_FLUSHOMETER_UNITS = "upc_flushometer_units", "UPC Table 610.10", "flushometer valves by count", "";
    UPC_DEMAND = "upc_demand", "UPC Appendix A demand charts", "demand for a load",
        "As Los Angeles bulletin P/PC 2023-009 tabulates them; 147 of 148 rows match a second copy.";
    UPC_SIZE_TABLE = "upc_size_table", "UPC Table 610.4 (2012)", "meter and pipe sizes",
        "From PDAM; all 630 cells match a second copy. One surplus 85 is dropped from 46-60 psi, \
         row 1 / 2.";
    NPC_FIXTURE_UNITS = "npc_fixture_units", "NPC Table 2.6.3.2.A (2015)", "fixture units",
        "From PDAM; Ontario's code agrees.";
    NPC_FLUSH_VALVE_UNITS = "npc_flush_valve_units", "NPC Tables 2.6.3.2.B and C (2015)", "flush valves by count",
        "From PDAM; Ontario's code agrees.";
    NPC_UNLISTED_FIXTURE_UNITS = "npc_unlisted_fixture_units", "NPC Table 2.6.3.2.D (2015)", "fixture units by supply size",
        "From PDAM; Ontario's code agrees.";
    NPC_SIZE_TABLE = "npc_size_table", "NPC Table A-2.6.3.1.(2)A (2015)", "service and pipe sizes",
        "From PDAM; 403 of 405 cells match a 2020 copy, which has 1 for 0 at 200-310 kPa, 1/2 in, 76 and 91 m.";
    NPC_SIZE_FLOW_LOAD = "npc_size_flow_load", "NPC Table A-2.6.3.1.(2)F (2020)", "loads for the average pressure loss method",
        "Quebec edition.";
    NPC_DWELLING_SIZES = "npc_dwelling_sizes", "NPC Table 2.6.3.4 (2020)", "pipe sizes for dwellings",
        "Quebec edition.";
    CODE_RULES = "code_rules", "Code sections", "single limits and method steps", "";
    WDC_FIXTURES = "wdc_fixtures", "IAPMO Water Demand Calculator", "probability of use and flow",
        "UPC Appendix M.";
    METER_LOSS_TYPICAL = "meter_loss_typical", "Typical meter losses", "loss through a meter",
        "The maker's curve overrides these: give Loss and At flow.";
    MATERIALS = "materials", "Pipe materials", "friction constants and properties",
        "The conductivities and moduli are from PDAM chapter 5.";
    PIPE_DIMENSIONS = "pipe_dimensions", "Pipe dimensions", "bores and walls",
        "ASTM B88, D2846, D1785, F441, A53, A312 and F876. The PEX bores are the maker's design bores.";
    COPPER_FITTINGS = "copper_fittings", "IPC Table E103.3(6)", "equivalent lengths of copper fittings", "";
    THREADED_FITTINGS = "threaded_fittings", "IPC Table E103.3(5)", "equivalent lengths of threaded fittings", "";
    UPC_THREADED_FITTINGS = "upc_threaded_fittings", "UPC Appendix A, Table A 3.4 (2012)", "equivalent lengths of threaded fittings",
        "Soldered fittings take half. A coupling takes the figure for a tee run.";
    PEX_F1960_FITTINGS = "pex_f1960_fittings", "PDAM Appendix C", "Cv of F1960 fittings",
        "Read by OCR. The size is that of the pipe the water leaves by. One multiport tee outlet printed as Cv 1.8 \
         beside 7.1 ft, figures that cannot both be right, is left out.";
    PEX_INSERT_FITTINGS = "pex_insert_fittings", "PDAM Table C-1", "equivalent lengths of insert fittings",
        "Read by OCR.";
    PEX_RATINGS = "pex_ratings", "ASTM F876 (PDAM Table 1-4)", "pressure rating of PEX", "";
    PEX_SUPPORTS = "pex_supports", "PDAM Tables 6-2 and 6-8", "spacing of PEX supports", "";
    IECC_INSULATION = "iecc_insulation", "IECC Table C403.12.3", "least insulation", "";
    WATER_PROPERTIES = "water_properties", "IAPWS-95 at 0.4 MPa", "density and viscosity of water", "";
    FIXTURE_TYPES = "fixture_types", "Pipewright", "fixture names and the row each takes under each code",
        "A ~ marks a similar fixture, taken where the code has no row. A group with no row is the sum of its \
         parts. Where a code has none for a fixture marked special, the engineer gives its Total WSFU, or its \
         Continuous flow if it is also marked steady.";
    FIXTURE_WORDS = "fixture_words", "Pipewright", "the words that a fixture's name may have",
        "A word that the fixture's type does not use gets a warning, unless it is trim or is harmless with that \
         type: * is every type, and !x every type but x.";
    PRODUCT_WORDS = "product_words", "Pipewright", "other names for materials and devices",
        "Words that mean nothing here are passed over in a name.";
    HEADING_WORDS = "heading_words", "Pipewright", "the words of headings and labels that are passed over",
        "A heading is passed over if it has a drainage word, or if all its words are of the kinds remark, place, \
         record and filler.";
}
