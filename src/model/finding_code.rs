//! Every kind of finding. Scripts rely on the names, so none is ever changed. `docs/findings.md` is made from this list.

/// Declares [`FindingCode`] from topics, each with its variants, their names, and what they mean.
macro_rules! finding_codes {
    ($($topic:literal { $($variant:ident = $name:literal, $meaning:literal;)+ })+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum FindingCode {
            $($(#[doc = $meaning] $variant,)+)+
        }

        impl FindingCode {
            /// As users and scripts see it, such as `low-pressure`.
            pub fn name(self) -> &'static str {
                match self {
                    $($(Self::$variant => $name,)+)+
                }
            }
        }

        /// Each topic, with the name and the meaning of each of its codes.
        #[cfg(test)]
        const TOPICS: &[(&str, &[(&str, &str)])] = &[$(($topic, &[$(($name, $meaning)),+])),+];
    };
}

finding_codes! {
    "Reading the workbook" {
        BadValue = "bad-value",
            "A cell holds something that its column or setting cannot take. Correct it as the message says.";
        CellsNotRead = "cells-not-read",
            "Cells that may be input were not used. Move them under a heading, or clear them.";
        ColumnNotRead = "column-not-read",
            "A column with figures has a heading that is not known. Rename it, or mark it Ignore on the Names sheet.";
        ColumnReadAs = "column-read-as",
            "A heading was taken to mean one of Pipewright's columns. Rename it if that is wrong.";
        ColumnsNotRead = "columns-not-read", "Columns such as remarks and drainage were passed over.";
        Conflict = "conflict", "Two cells or settings disagree. Keep one, or correct one.";
        Encoding = "encoding", "A text file is not Unicode. Check its accented names.";
        FileNotRead = "file-not-read",
            "A file, or a part of one, was not read. Rename it or save it as xlsx, as the message says.";
        HiddenColumns = "hidden-columns", "Hidden columns were read like any other.";
        HiddenRows = "hidden-rows",
            "Hidden rows were counted. Delete them, or set their Status to Removed, if they should not be.";
        HiddenSheet = "hidden-sheet", "A hidden sheet looks like input. Unhide it or delete it.";
        ImportReview = "import-review",
            "Items on the sheet Import review are still open. Check each one, and fill in its Done.";
        Layout = "layout", "A sheet or a column that every project needs is missing. Add it.";
        MergedCell = "merged-cell", "A merged cell covers several rows. Give each row its own value.";
        MissingValue = "missing-value", "A cell that is needed is blank. Fill it in.";
        MixedUnits = "mixed-units",
            "The workbook names two systems of units. Set Units, or give the unit in the heading.";
        NewerFormat = "newer-format", "A newer Pipewright wrote this workbook. Update this one.";
        NotUsed = "not-used", "A cell does not apply to its row, and was not used. Clear it.";
        RemarkNotRead = "remark-not-read",
            "A remark seems to say something that its row does not. Put it in the proper column.";
        RemovedRows = "removed-rows", "Rows marked as removed or demolished carry no load, and are no part of the piping.";
        RemovedValue = "removed-value",
            "A removed fixture or meter has no figure on the meter worksheet, or a doubtful one. Correct its row. No size depends on it.";
        RowNotRead = "row-not-read", "A row that may be input was left out. Complete it or delete it.";
        RowsSkipped = "rows-skipped", "Rows were read as titles or totals, and not counted.";
        SheetCopy = "sheet-copy", "A sheet looks like a copy of another. Keep one.";
        SheetNotRead = "sheet-not-read", "A sheet that may hold input was not read. Give it one of the known names.";
        SmallFittings = "small-fittings",
            "A Fittings figure under 1 was read as a length. Type its unit, or a percent sign.";
        StaleFormula = "stale-formula",
            "A formula's saved value may be out of date. Open the workbook in Excel and save it.";
        Strict = "strict", "--strict stopped the project for a warning about reading. Fix that warning.";
        Struck = "struck", "Struck-through cells were found. Delete them, or remove the strike.";
        TooLarge = "too-large", "The project passes one of the program's limits. Split it.";
        UnknownColumn = "unknown-column", "A heading is nearly that of a known column. Correct it.";
        UnknownSetting = "unknown-setting", "A label on the Project sheet is no setting. Correct it or remove it.";
        UnknownUnit = "unknown-unit", "A unit is not known, so the project's was taken. Correct it.";
        Unreadable = "unreadable", "A file cannot be opened. Check its name and that it is a workbook.";
        ZeroLength = "zero-length", "A segment's Length is 0. Give its length unless that is meant.";
    }
    "Fixtures" {
        FixtureName = "fixture-name",
            "Some words of a fixture's name were not accounted for. Confirm the name on the Names sheet, or \
             correct it.";
        FlowRating = "flow-rating", "A fixture's Flow chose the row of the code's table that it takes.";
        MissingUse = "missing-use", "Use is blank, and a group was taken as a dwelling's. Give its Use.";
        NoLoad = "no-load", "A row takes no water, or a segment feeds no fixture. Connect what is missing.";
        NotPlaced = "not-placed",
            "A scheduled fixture is on no segment, or the counts differ. Place it, or correct the schedule.";
        OneConnection = "one-connection", "A hot-and-cold fixture has one connection, which takes its total load.";
        OtherCode = "other-code",
            "The code has no row for a fixture, so another code's was taken. Give its Total WSFU to use your own.";
        OtherUse = "other-use",
            "The code has no value for this use, so another use's was taken. Give its Total WSFU if that is too low.";
        SimilarFixture = "similar-fixture",
            "The code does not list a fixture, so a similar one was taken. Give its Total WSFU if they are not alike.";
        TotalAssumed = "total-assumed",
            "A fixture's total, or one side of its load, was worked out from the rest. Give all three to set them.";
        UnitsAndFlow = "units-and-flow",
            "A fixture counts both its units and its continuous flow. Set Total WSFU to 0 for the flow alone.";
        UnknownFixture = "unknown-fixture",
            "A fixture has no load in the code's table. Correct its name, or give its Total WSFU or Continuous flow.";
        ZeroQuantity = "zero-quantity", "Rows with a quantity of 0 were not counted.";
    }
    "The network" {
        BadReturn = "bad-return", "A return does not start on the hot piping, or it splits. Correct its From.";
        BadStack = "bad-stack", "A stack's floors or heights make no sense. Correct its row on the Typicals sheet.";
        BadTie = "bad-tie", "A tie joins two ends that cannot meet. Correct its Tie to, its Rise or its System.";
        CutOff = "cut-off", "With one feed shut, a device that passes no water backward leaves fixtures dry. Move the tie.";
        DuplicateName = "duplicate-name", "Two segments have one name. Rename one.";
        Loop = "loop", "The segments form a loop, or a typical is inside itself. Correct the From or the placement.";
        MixingValve = "mixing-valve",
            "A mixing valve's Setting is not between the waters that reach it, tempered pipe has no valve, or a cold feed \
             is at another elevation or in another zone. Check the Setting and the Cold segment.";
        NoHeater = "no-heater",
            "A segment turns hot with no heater listed. Add one on the Devices sheet to count its loss.";
        RiseOverLength = "rise-over-length", "A segment rises more than its length, or a fixture is over a story above its segment. Length includes the rise.";
        UnknownSegment = "unknown-segment", "A cell names a segment that does not exist. Correct the name.";
        UnknownTypical = "unknown-typical", "A typical has no rows, or is never placed. Correct its name, or place it.";
        WrongSystem = "wrong-system", "A cold connection is on a hot segment, or the reverse. Name the right segment.";
    }
    "Code, demand and method" {
        DemandCurve = "demand-curve",
            "The demand curve needs a second look, or is borrowed from another code. Check Demand curve.";
        Dwellings = "dwellings",
            "The Water Demand Calculator lacks a count of dwellings, or left fixtures to fixture units. Mark the \
             dwellings.";
        MethodConditions = "method-conditions", "The method is only for some buildings. Confirm that this is one.";
        NeedsAcceptance = "needs-acceptance",
            "The Water Demand Calculator needs the jurisdiction's acceptance. Ask for it.";
        NoPrices = "no-prices", "Minimize is Cost, and a material has no prices. Add them on the Prices sheet.";
        NotChecked = "not-checked", "The code has a rule that Pipewright does not check. Check it yourself.";
        OtherEdition = "other-edition",
            "Code edition is not the edition that the figures are from. Enter any that differ on the Code rules sheet.";
        OutsideTable = "outside-table",
            "The building is outside the method's table. Use the Method that the message names.";
        OwnFlow = "own-flow", "One fixture's Flow is more than a segment's load gives, and governs.";
        PastTable = "past-table",
            "A load or a flow is past the last row of its table, which was extended. Give the maker's figure, or \
             check it by hand.";
        UnconfirmedFigure = "unconfirmed-figure",
            "The design uses a figure that no source confirmed. Verify it against the adopted code or handbook.";
    }
    "Pressure" {
        DefaultPressure = "default-pressure",
            "A fixture takes the default pressure. Give its Min pressure if it controls.";
        FlushValvePressure = "flush-valve-pressure",
            "A flush valve gets under 25 psi. Confirm it with the maker, or give a Min pressure.";
        HighFriction = "high-friction", "Friction takes over half the supply, so the pressure will swing with use.";
        HighStatic = "high-static", "An outlet is over the code's static limit. Add a PRV where needs-prv says.";
        LowMargin = "low-margin", "The design passes with under 2 psi to spare. Give a Pressure margin to hold some back.";
        LowPressure = "low-pressure", "An outlet gets less than it requires. See the remedy.";
        NeedsPrv = "needs-prv",
            "Where a PRV would fix the static pressure, and at what setting. Add it on the Devices sheet.";
        NoMaximumSupply = "no-maximum-supply",
            "Static pressure was checked at the lowest supply pressure. Give the Maximum supply pressure.";
        Remedy = "remedy", "What would fix a shortfall: a supply pressure, a booster, a setting or a size.";
        StaticException = "static-exception",
            "Sill cocks or hydrants are over the static limit, from which the code exempts them. One indoors \
             needs a PRV.";
        Vacuum = "vacuum",
            "The pressure falls under zero at a high point or past a device. Raise the supply, or add a booster \
             ahead of it.";
    }
    "Pipe" {
        CodeVelocity = "code-velocity",
            "The code's limit on velocity is lower than the project's, or depends on the fittings. Lower the \
             setting, or avoid those fittings.";
        DrawnSize = "drawn-size",
            "Pipes are drawn smaller than the size computed. Enlarge them, or copy Drawn size into Size to check them as \
             drawn.";
        HighVelocity = "high-velocity", "A pipe is over its velocity limit. Enlarge it.";
        LowVelocity = "low-velocity", "Pipes run under 2 ft/s at the design flow.";
        MaxFriction = "max-friction", "A pipe is over the project's Max friction. Enlarge it.";
        OverRating = "over-rating",
            "A pipe is over its rated pressure or temperature. Use another material, or lower either.";
        ShortSupply = "short-supply", "Short supplies to one fixture were excused the velocity limit.";
        SmallFeeder = "small-feeder", "A pipe is smaller than one that it feeds. Give it a larger Size.";
        Undersized = "undersized", "A fixed size is under a minimum. Enlarge it, or leave its Size blank.";
        VeryLargePipe = "very-large-pipe",
            "So little pressure is left that pipes came out very large. Consider a booster.";
        WrongMaterial = "wrong-material", "A material is not allowed where it is used. Use another.";
    }
    "Devices" {
        BackflowCv = "backflow-cv",
            "A backflow preventer has only a Cv, which leaves out its springs. Give the maker's Loss.";
        BoosterSetting = "booster-setting", "A booster has no Setting, so one was worked out.";
        BoosterSwitch = "booster-switch",
            "A booster's Cut-out is under its Setting, or its Cut-in is under what its zone needs. Raise it.";
        DeviceOrder = "device-order",
            "Several devices share a segment, and are passed in this order. Use separate segments for another.";
        DevicesInSeries = "devices-in-series",
            "Two like devices on one segment were counted in series. For parallel ones, give one row with a Count.";
        ExpansionControl = "expansion-control",
            "A heater in a closed system needs an expansion tank. To size it, give the heater's Volume or set Building type.";
        ExpansionPressure = "expansion-pressure",
            "The static pressure at a heater leaves no room for expansion, so no tank was sized. Lower it.";
        IdleBooster = "idle-booster",
            "A booster's Setting is under the pressure that reaches it. Raise it, or remove the booster.";
        ExistingMeter = "existing-meter",
            "The existing meter is too small and is not enlarged, or its size is unclear. Check its Size and Existing size.";
        LargerMeter = "larger-meter",
            "A larger meter would save much pressure. Give that Size if the utility allows it.";
        LowInlet = "low-inlet", "A booster or tank gets less than it requires at its inlet. Cut the loss ahead of it.";
        LowSuction = "low-suction",
            "A booster's suction is under 10 psi. Give the utility's limit as its Min pressure.";
        MaxBoost = "max-boost", "A booster must add more than its Max boost. Choose a larger pump.";
        MeterChanged = "meter-changed",
            "The issued meter is too small for the code's table, and was enlarged. Tell the utility.";
        MeterLoss = "meter-loss", "A meter loses more than Max meter loss. Give a larger Size, or the maker's Loss.";
        MeterOverService = "meter-over-service", "A meter is larger than its service. Enlarge the service, or check the meter.";
        MeterSize = "meter-size", "A meter has no Size, so one was chosen.";
        MeterTooSmall = "meter-too-small", "The meter is smaller than the code's table gives. Enlarge it.";
        NoLoss = "no-loss", "A device has no Loss, so none was counted. Give the maker's figure.";
        NoMeter = "no-meter",
            "No meter is listed, so no meter loss was counted. Add one unless the pressure is measured after it.";
        PrvOpen = "prv-open",
            "A PRV gets less than its setting, and stands wide open. Lower the setting, or raise what reaches it.";
        PrvRatio = "prv-ratio", "A PRV reduces the pressure by more than one stage can. Put another ahead of it.";
        PrvSize = "prv-size", "A PRV is small for its flow. Use a larger one, or check the manufacturer's capacity.";
        SmallExpansionTank = "small-expansion-tank", "An expansion tank's Volume is under the size required. Enlarge it.";
    }
    "Hot water" {
        HeaterNotSized = "heater-not-sized", "A heater was not sized. Give what the message asks for.";
        HotWaterVolume = "hot-water-volume",
            "The hot water piping to a fixture holds more than the energy code allows, or its source is not listed. \
             Bring the circulated pipe or a heater closer.";
        LongWait = "long-wait", "Hot water travels farther than the code allows. Add recirculation.";
        LowTemperature = "low-temperature",
            "A fixture's hot water is cooler than its Temperature. Feed it from ahead of the mixing valve, or raise the Setting.";
        NoHotWaterUse = "no-hot-water-use",
            "A fixture has no hourly figure, so its heater's duty leaves it out. Give its Hot water use, or 0.";
        UnblendedUse = "unblended-use",
            "A fixture takes water over 140 °F unblended. Check that its Hot water use is the equivalent at 140 °F.";
        Recirculation = "recirculation",
            "The circulation figures leave out a device, a circulator is misplaced, or the temperatures make no \
             sense. Check what the message names.";
        SmallHeater = "small-heater",
            "A heater's Volume is under the tank that the fixture method gives. Enlarge it, or confirm more recovery.";
        ThinInsulation = "thin-insulation", "Insulation is thinner than the energy code's. Thicken it.";
    }
    "Water hammer" {
        ArresterByFlow = "arrester-by-flow",
            "A quick-closing fixture has no fixture units. Select its arrester from the manufacturer's data.";
    }
    "Reruns" {
        AwkwardSize = "awkward-size",
            "The fewest changes give a size that is hard to build. Consider the options in the message.";
        BoosterDuty = "booster-duty", "A booster must add more than it was issued to. Check its curve.";
        NewSegments = "new-segments",
            "Segments or devices have no issued size to keep, and were sized now. Review them.";
        NoEarlierResults = "no-earlier-results",
            "The workbook has no sizes to keep. Give the .sized workbook of a run.";
        NoSuchProject = "no-such-project", "A row of the pressure list matches no project. Correct its name.";
        NotListed = "not-listed", "A project is not in the pressure list, and ran as it is. Add a row for it.";
        OtherRules = "other-rules",
            "The standards or overrides differ from those of the issued run. Repeat them, or review the changes.";
        Override = "override", "A setting was changed for this run, and not in the workbook.";
    }
    "Outputs" {
        Annotation = "annotation",
            "Something of yours in the annotated workbook was moved, kept aside or could not be kept. Look at it.";
        Internal = "internal", "Pipewright itself failed on this project. Please report it, with the workbook.";
        MissingCharacter = "missing-character", "The submittal's font lacks a character. Type another.";
        NotWritten = "not-written", "An output could not be written. Close the file, or fix what the message names.";
        OldOutputs = "old-outputs", "The folder still holds files of an earlier run. Do not issue them.";
        ValuesOnly = "values-only", "The input is not an xlsx or xlsm, so the annotated workbook has only its values.";
    }
}

impl FindingCode {
    /// Whether a note of this kind is about how the workbook or the command was typed, and not about the design.
    pub fn concerns_typing(self) -> bool {
        use FindingCode::*;
        matches!(
            self,
            BadValue
                | ColumnReadAs
                | ColumnsNotRead
                | Conflict
                | Encoding
                | HiddenColumns
                | HiddenRows
                | MissingValue
                | NotUsed
                | Override
                | RemovedRows
                | RowsSkipped
                | UnknownSetting
                | ZeroQuantity
        )
    }
}

#[cfg(test)]
mod tests {
    use super::TOPICS;

    const INTRODUCTION: &str = "# Findings

Each finding has a code, which is in the JSON and in the column `Kind` of the Findings sheet. An error stops the
project or fails its design, a warning asks you to look, and a note is for the record. A code may come at any of the three.
";

    /// To write the page again: `PIPEWRIGHT_WRITE_SAMPLES=1 cargo test --lib finding_code`.
    #[test]
    fn the_manual_lists_every_code() {
        let mut page = INTRODUCTION.to_string();
        for (topic, codes) in TOPICS {
            page += &format!("\n## {topic}\n\n| Code | What it means, and what to do |\n|---|---|\n");
            for (name, meaning) in *codes {
                page += &format!("| `{name}` | {meaning} |\n");
            }
        }
        if std::env::var_os("PIPEWRIGHT_WRITE_SAMPLES").is_some() {
            std::fs::write("docs/findings.md", &page).unwrap();
        }
        assert!(std::fs::read_to_string("docs/findings.md").unwrap() == page, "docs/findings.md is out of date");
    }
}
