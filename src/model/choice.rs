//! Values chosen from a list, with the name each is shown by and the other spellings that are accepted.

use super::text::key;

/// One of a fixed list of named values.
pub trait Choice: Copy + PartialEq + 'static {
    /// Every value with its spellings; the first is its name.
    const SPELLINGS: &'static [(Self, &'static [&'static str])];

    /// The name that is shown to users.
    fn name(self) -> &'static str {
        Self::SPELLINGS.iter().find(|(value, _)| *value == self).map_or("", |(_, spellings)| spellings[0])
    }

    fn all() -> impl Iterator<Item = Self> {
        Self::SPELLINGS.iter().map(|(value, _)| *value)
    }

    fn names() -> Vec<&'static str> {
        Self::all().map(Self::name).collect()
    }

    /// The value with this spelling, ignoring case, spaces and punctuation.
    fn from_name(text: &str) -> Option<Self> {
        let typed = key(text);
        Self::SPELLINGS.iter().find(|(_, spellings)| has_key(spellings, &typed)).map(|(value, _)| *value)
    }
}

/// Whether `key(spelling) == typed` for any spelling, nearly always without allocating.
fn has_key(spellings: &[&str], typed: &str) -> bool {
    spellings.iter().any(|spelling| {
        if spelling.is_ascii() {
            spelling.bytes().filter(u8::is_ascii_alphanumeric).map(|byte| byte.to_ascii_lowercase()).eq(typed.bytes())
        } else {
            key(spelling) == typed
        }
    })
}

/// Declares an enum that is a [`Choice`].
macro_rules! choice {
    ($(#[$doc:meta])* $name:ident { $($variant:ident = [$($spelling:literal),+ $(,)?]),+ $(,)? }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum $name { $($variant),+ }

        impl $crate::model::Choice for $name {
            const SPELLINGS: &'static [(Self, &'static [&'static str])] = &[$((Self::$variant, &[$($spelling),+])),+];
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
                out.write_str($crate::model::Choice::name(*self))
            }
        }
    };
}
pub(crate) use choice;

impl Choice for bool {
    const SPELLINGS: &'static [(Self, &'static [&'static str])] =
        &[(true, &["Yes", "Y", "True", "1", "X", "On"]), (false, &["No", "N", "False", "0", "Off"])];
}

choice!(Units { Us = ["US", "Imperial", "IP", "US customary"], Metric = ["Metric", "SI"] });

choice!(
    /// The sizing method.
    Method {
        SegmentedLoss = ["Segmented loss", "Segmented"],
        UniformFriction = ["Uniform friction", "Uniform friction loss", "Uniform"],
        CodeTable = ["Code table", "Table"],
        Velocity = ["Velocity"],
        AverageLoss = ["Average pressure loss", "Average loss"],
        DwellingTable = ["Dwelling table"],
    }
);

impl Method {
    /// Whether sizes are read from a printed table rather than computed.
    pub fn is_tabular(self) -> bool {
        matches!(self, Self::CodeTable | Self::AverageLoss | Self::DwellingTable)
    }

    /// Whether the code accepts the table's sizes whatever pressures they compute to.
    pub fn is_deemed_to_comply(self) -> bool {
        matches!(self, Self::CodeTable | Self::DwellingTable)
    }
}

choice!(
    /// How peak demand is estimated.
    DemandBasis {
        FixtureUnits = ["Fixture units", "WSFU", "Hunter"],
        Calculator = ["Water Demand Calculator", "WDC", "Appendix M"],
    }
);
choice!(
    /// How a table is read between two rows.
    Lookup { Interpolate = ["Interpolate", "Interpolated"], NextRow = ["Next row"] }
);
choice!(
    /// The demand curve to use. `Auto` chooses by the fixtures that each segment serves.
    CurveChoice { Auto = ["Auto"], Tank = ["Flush tank", "Tank"], Valve = ["Flush valve", "Valve", "Flushometer"] }
);
choice!(
    /// The friction formula that the project asks for. `Auto` chooses by material.
    FrictionChoice {
        Auto = ["Auto"],
        Darcy = ["Darcy-Weisbach", "Darcy", "DW"],
        Hazen = ["Hazen-Williams", "Hazen", "HW"],
    }
);
choice!(
    /// The occupancy that a fixture serves, which decides its fixture units.
    Use { Private = ["Private", "Priv", "Residential", "Privé"], Public = ["Public", "Pub"], Assembly = ["Assembly"] }
);
choice!(
    /// The water that a pipe carries.
    System {
        Cold = ["Cold", "CW", "DCW", "Cold water", "Domestic cold water"],
        Hot = ["Hot", "HW", "DHW", "Hot water", "Domestic hot water"],
        Return = ["Return", "HWR", "DHWR", "HWC", "Recirc", "Recirculation", "Hot water return"],
    }
);
impl System {
    /// The name of hot water past a mixing valve.
    pub const TEMPERED: &str = "Tempered";
    /// What the `System` column takes.
    pub const TYPED_NAMES: [&str; 4] = ["Cold", "Hot", Self::TEMPERED, "Return"];
}
choice!(
    /// The kind of PEX fittings, by ASTM standard.
    PexSystem {
        F1960 = ["F1960", "ASTM F1960", "Expansion", "ProPEX"],
        F1807 = ["F1807", "ASTM F1807", "Brass insert"],
        F2159 = ["F2159", "ASTM F2159", "Plastic insert"],
    }
);
choice!(
    /// How PEX is supported, which decides how far it expands.
    PexSupport {
        Bare = ["Bare", "Free", "None"],
        Hangers = ["Pipe support on hangers", "Hangers"],
        Strut = ["Pipe support on strut", "Strut"],
    }
);
choice!(
    /// What the piping starts from.
    Origin { Service = ["Service", "Main"], ExistingTee = ["Existing tee", "Tee", "Existing pipe"] }
);
choice!(
    /// Whether a pipe, fixture or device is new work.
    WorkStatus {
        New = ["New", "N", "Proposed", "New construction", "Nouveau"],
        Existing = ["Existing", "E", "Ex", "Exist", "ETR", "Existing to remain", "Existant"],
        Removed = ["Removed", "Demolished", "Demo", "Demolish", "Remove", "To be removed", "Existing to be removed", "Démoli"],
    }
);
choice!(
    /// The columns of the fixture method's table for water heaters. `Other` has no figures there.
    BuildingType {
        Apartment = ["Apartment", "Apartments", "Apartment house", "Apartment building", "Multifamily", "Condominium", "Condo"],
        Club = ["Club"],
        Gymnasium = ["Gymnasium", "Gym"],
        Hospital = ["Hospital"],
        Hotel = ["Hotel", "Motel"],
        Industrial = ["Industrial", "Industrial plant", "Factory"],
        Office = ["Office", "Offices", "Office building"],
        Residence = ["Residence", "Private residence", "House", "Single family"],
        School = ["School", "Elementary school", "Middle school", "High school"],
        Ymca = ["YMCA"],
        Other = ["Other", "Restaurant", "Retail"],
    }
);
choice!(EnergyCode { Iecc = ["IECC", "International Energy Conservation Code", "IECC commercial"] });
choice!(
    /// The sheet for the riser diagram. `Auto` takes the smallest that holds it.
    DiagramPaper {
        Auto = ["Auto"],
        Letter = ["Letter", "US Letter", "ANSI A", "8.5 x 11"],
        Tabloid = ["Tabloid", "Ledger", "ANSI B", "11 x 17"],
        A4 = ["A4"],
        A3 = ["A3"],
        ArchD = ["ARCH D", "24 x 36"],
    }
);
choice!(
    /// When the submittal prints the size chart: `Auto` is only when the scheduled sizes keep to it.
    SizeChart { Auto = ["Auto"], Always = ["Always"] }
);
choice!(Paper { Letter = ["Letter", "US Letter"], A4 = ["A4"] });
choice!(
    /// What the sizer minimizes.
    Objective { Pipe = ["Pipe", "Least pipe"], Cost = ["Cost", "Price", "Least cost"] }
);

choice!(
    /// Devices that share a segment are passed through in the order listed here.
    DeviceKind {
        Tap = ["Tap", "Corporation stop", "Corp stop"],
        Meter = ["Meter", "Water meter", "Submeter"],
        Backflow = ["Backflow preventer", "Backflow", "BFP", "RPZ", "RPBP", "RPZA", "DCVA", "Double check"],
        Tank = ["Tank", "Roof tank", "Gravity tank", "Break tank"],
        Booster = ["Booster pump", "Booster", "Pump"],
        Prv = ["PRV", "Pressure reducing valve", "Pressure regulator", "Regulator"],
        Filter = ["Filter"],
        Strainer = ["Strainer"],
        CheckValve = ["Check valve"],
        Softener = ["Softener", "Water softener"],
        Other = ["Other"],
        Circulator = ["Circulator", "Circulating pump", "Recirculation pump"],
        ExpansionTank = ["Expansion tank"],
        Heater = ["Water heater", "Heater", "WH", "DWH"],
        Mixer = ["Mixing valve", "TMV", "Thermostatic mixing valve", "Tempering valve"],
    }
);

impl DeviceKind {
    /// The name of a heater that stores no water.
    pub const TANKLESS: &str = "Tankless water heater";

    /// What the `Device` column takes.
    pub fn typed_names() -> Vec<&'static str> {
        let with_tankless =
            |kind: Self| [kind.name()].into_iter().chain((kind == Self::Heater).then_some(Self::TANKLESS));
        Self::all().flat_map(with_tankless).collect()
    }

    /// Whether it passes no water backward.
    pub fn is_one_way(self) -> bool {
        !matches!(self, Self::Filter | Self::Strainer | Self::Softener | Self::Other | Self::ExpansionTank)
    }

    /// Whether the device sets the pressure beyond it, and so begins a pressure zone.
    pub fn regulates(self) -> bool {
        matches!(self, Self::Tank | Self::Booster | Self::Prv)
    }
}

choice!(
    /// The parts of the results that a project may leave out.
    Section {
        Basis = ["Design basis", "Basis"],
        Tally = ["Fixture tally", "Tally"],
        Budget = ["Pressure budget", "Budget"],
        Chart = ["Size chart", "Pipe size chart"],
        Schedule = ["Segment schedule", "Schedule"],
        Paths = ["Critical path", "Critical paths"],
        Profile = ["Pressure profile", "Profile"],
        Outlets = ["Outlets"],
        Riser = ["Riser diagram", "Riser"],
        Revision = ["Revision"],
        Equipment = ["Equipment", "Equipment schedule"],
        MeterWorksheet = ["Meter worksheet", "Load change"],
        Wait = ["Hot water wait", "Wait for hot water", "Wait"],
        Recirculation = ["Recirculation"],
        EnergyCode = ["Energy code", "Hot water volume", "Hot water pipe volume"],
        Surge = ["Surge"],
        Expansion = ["Expansion", "Thermal expansion"],
        Supports = ["Supports", "Support"],
        TakeOff = ["Take-off"],
    }
);
