//! Each meter before and after the work, and whether the existing one can stay.

use super::before::{Before, building_pipes};
use crate::design::Solution;
use crate::design::device::DeviceAtFlow;
use crate::design::services;
use crate::hydraulics::devices::METERS;
use crate::model::text::name_key;
use crate::model::{CellRef, DeviceKind, FindingCode, Findings, Gpm, Ordered, Origin, Psi, Size, System, Wording};
use crate::project::{DeviceLoss, DeviceRow, ExistingMeter, PipeId, RemovedMeter, describe};
use crate::tables::Citation;

pub struct MeterChange {
    pub tag: String,
    /// Empty for a removed meter whose segment is not given.
    pub segment: String,
    /// The existing meter at the demand before the work; `None` when no row tells of one.
    pub before: Option<MeterAtFlow>,
    /// The existing meter at the demand after it.
    pub if_kept: Option<MeterAtFlow>,
    /// The meter of the design.
    pub after: Option<MeterAtFlow>,
    /// Whether the existing meter can stay; `None` when that is not known.
    pub can_stay: Option<bool>,
    /// Why, in a sentence.
    pub verdict: String,
    /// The meter's cell, if the warning that it cannot stay gives the loss that the design counts.
    pub loss_warned_at: Option<CellRef>,
}

impl MeterChange {
    pub fn readings(&self) -> impl Iterator<Item = &MeterAtFlow> {
        [&self.before, &self.if_kept, &self.after].into_iter().flatten()
    }
}

/// A meter at one demand. What is not known is `None`.
#[derive(Clone)]
pub struct MeterAtFlow {
    pub size: Option<Size>,
    /// How many units share the flow.
    pub duty_count: u32,
    pub flow: Option<Gpm>,
    pub loss: Option<Psi>,
    /// Where the loss is from.
    pub basis: String,
    /// The last flow of its table or curve, when one unit carries more.
    beyond: Option<Gpm>,
    pub(super) citation: Option<Citation>,
}

/// Whether an existing meter can stay, and why.
struct Verdict {
    can_stay: Option<bool>,
    text: String,
    /// The loss that the text gives as its reason.
    loss: Option<Psi>,
}

impl Verdict {
    fn unknown(text: String) -> Self {
        Self { can_stay: None, text, loss: None }
    }
}

/// A place that has a meter, or should.
struct Station<'a> {
    /// The service that feeds it.
    service: PipeId,
    /// The pipe that the meter is on; the service if none is listed.
    pipe: PipeId,
    device: Option<&'a DeviceAtFlow>,
    size_after: Option<Size>,
    /// False for a submeter.
    meters_service: bool,
}

/// A meter whose loss can be found at any flow.
#[derive(Clone, Copy)]
struct Meter<'a> {
    size: Option<Size>,
    duty_count: u32,
    /// Its row, if that gives the maker's loss.
    rated: Option<&'a DeviceAtFlow>,
}

pub(super) fn all(solution: &Solution, before: &Before, findings: &mut Findings) -> Vec<MeterChange> {
    let stations = stations(solution);
    let mut removed: Vec<&RemovedMeter> = solution.project.removed.meters.iter().collect();
    let mut changes = Vec::new();
    for station in &stations {
        let replaced = replaced_meter(solution, station, &stations, &removed).map(|index| removed.remove(index));
        changes.extend(station.change(solution, before, replaced, findings));
    }
    changes.extend(removed.into_iter().map(|meter| MeterChange {
        tag: meter.tag.clone(),
        segment: meter.segment.clone().unwrap_or_default(),
        before: Some(Meter::of_removed(meter).at(solution, None)),
        if_kept: None,
        after: None,
        can_stay: None,
        verdict: "It is removed, and no meter is known to take its place.".into(),
        loss_warned_at: None,
    }));
    changes
}

/// The meter of the building or of each service, then each submeter that was there before.
fn stations(solution: &Solution) -> Vec<Station<'_>> {
    let (project, pipes) = (&solution.project, &solution.project.network.pipes);
    let meters_on = |pipe: PipeId| solution.circuit.links[pipe].meters();
    let mut stations = Vec::new();
    if has_several_services(solution) {
        for service in services::all(solution) {
            let only_child = |&pipe: &PipeId| match pipes[pipe].children[..] {
                [child] if project.fixtures().all(|(placed, _)| placed.cold != Some(pipe)) => Some(child),
                _ => None,
            };
            let mut trunk = std::iter::successors(Some(service.pipe), only_child);
            let pipe = trunk.find(|&pipe| meters_on(pipe).next().is_some()).unwrap_or(service.pipe);
            let device = meters_on(pipe).next();
            let size_after = device.and_then(|device| device.size).or(service.meter);
            stations.push(Station { service: service.pipe, pipe, device, size_after, meters_service: true });
        }
    } else {
        let pipe = solution.circuit.meter().map_or(PipeId::FIRST, |at| at.pipe);
        let service = project.network.root_of(pipe);
        stations.push(Station {
            service,
            pipe,
            device: solution.meter(),
            size_after: solution.meter_size(),
            meters_service: true,
        });
    }
    for &pipe in &solution.worst_case.pipes {
        for device in meters_on(pipe) {
            let row = &project.rows.devices[device.row];
            let is_listed = stations.iter().any(|station| station.device.is_some_and(|other| other.row == device.row));
            let was_there =
                row.existing_meter.is_some() || project.removed.meters.iter().any(|old| is_on_same_segment(old, row));
            if was_there && !is_listed {
                let service = project.network.root_of(pipe);
                stations.push(Station {
                    service,
                    pipe,
                    device: Some(device),
                    size_after: device.size,
                    meters_service: false,
                });
            }
        }
    }
    stations
}

fn has_several_services(solution: &Solution) -> bool {
    solution.service_meters.len() > 1 && solution.project.settings.origin == Origin::Service
}

fn is_on_same_segment(old: &RemovedMeter, row: &DeviceRow) -> bool {
    old.is_in_typical == row.typical.is_some()
        && old.segment.as_ref().is_some_and(|segment| name_key(segment) == name_key(&row.segment.value))
}

/// The position among `removed` of the meter that stood at a station: the only one on its segment or its service.
/// With one service, a lone removed meter on no known segment is the building's.
fn replaced_meter(
    solution: &Solution,
    station: &Station,
    stations: &[Station],
    removed: &[&RemovedMeter],
) -> Option<usize> {
    let project = &solution.project;
    let row = station.row(solution);
    if removed.is_empty() || row.is_some_and(|row| row.existing_meter == Some(ExistingMeter::Remains)) {
        return None;
    }
    let pipes = building_pipes(project);
    let pipe_of = |old: &RemovedMeter| {
        let key = name_key(old.segment.as_ref()?);
        [System::Cold, System::Hot].into_iter().find_map(|system| pipes.get(&(key.clone(), system)).copied())
    };
    let is_here = |old: &RemovedMeter| {
        let is_on_service = |pipe: PipeId| pipe == station.service || solution.circuit.is_trunk[pipe];
        let is_elsewhere =
            || stations.iter().filter_map(|other| other.row(solution)).any(|row| is_on_same_segment(old, row));
        row.is_some_and(|row| is_on_same_segment(old, row))
            || (station.meters_service
                && !old.is_in_typical
                && pipe_of(old).is_some_and(is_on_service)
                && !is_elsewhere())
    };
    let may_be_here = |old: &RemovedMeter| {
        station.meters_service && !has_several_services(solution) && !old.is_in_typical && pipe_of(old).is_none()
    };
    let matching = |test: &dyn Fn(&RemovedMeter) -> bool| -> Vec<usize> {
        (0..removed.len()).filter(|&index| test(removed[index])).collect()
    };
    match (&matching(&is_here)[..], &matching(&may_be_here)[..]) {
        (&[index], _) | (&[], &[index]) => Some(index),
        _ => None,
    }
}

impl<'a> Station<'a> {
    fn row(&self, solution: &'a Solution) -> Option<&'a DeviceRow> {
        self.device.map(|device| &solution.project.rows.devices[device.row])
    }

    /// `None` where there is no meter, before or after.
    fn change(
        &self,
        solution: &'a Solution,
        before: &Before,
        replaced: Option<&RemovedMeter>,
        findings: &mut Findings,
    ) -> Option<MeterChange> {
        let row = self.row(solution);
        let new = (row.is_some() || self.size_after.is_some()).then(|| Meter {
            size: self.size_after,
            duty_count: row.map_or(1, DeviceRow::duty_count),
            rated: if row.is_some_and(|row| row.loss != DeviceLoss::Table) { self.device } else { None },
        });
        let old = self.old_meter(row, new, replaced, findings);
        let tag = match (row, replaced) {
            (Some(row), _) => row.title(),
            (None, Some(meter)) => meter.tag.clone(),
            (None, None) => new.map(|_| DeviceKind::Meter.to_string())?,
        };
        let flow_after = Some(self.flow_after(solution));
        let if_kept = old.map(|meter| meter.at(solution, flow_after));
        let after = new.map(|meter| meter.at(solution, flow_after));
        let Verdict { can_stay, text: verdict, loss } = match &if_kept {
            Some(meter) => self.judge(solution, meter),
            None => Verdict::unknown("No existing meter is given.".into()),
        };
        let is_enlarged = old.zip(new).is_some_and(|(old, new)| new.size > old.size || new.duty_count > old.duty_count);
        let is_size_unknown = new.is_some_and(|new| new.size.is_none());
        let mut loss_warned_at = None;
        if can_stay == Some(false) && !is_enlarged && !is_size_unknown {
            let place: Option<&CellRef> = row.map(|row| &row.place).or(replaced.map(|meter| &meter.place));
            let message = format!("{tag}: {verdict} The design does not enlarge it.")
                .with_advice("Give a larger Size, or ask the utility.");
            findings.warn(FindingCode::ExistingMeter, place, message);
            if loss.is_some() && loss == after.as_ref().and_then(|meter| meter.loss) {
                loss_warned_at = place.cloned();
            }
        }
        Some(MeterChange {
            tag,
            segment: solution.project.segment(self.pipe).title(),
            before: old.map(|meter| meter.at(solution, self.flow_before(solution, before))),
            if_kept,
            after,
            can_stay,
            verdict,
            loss_warned_at,
        })
    }

    fn old_meter(
        &self,
        row: Option<&DeviceRow>,
        new: Option<Meter<'a>>,
        replaced: Option<&RemovedMeter>,
        findings: &mut Findings,
    ) -> Option<Meter<'a>> {
        let Some((row, existing)) = row.and_then(|row| Some((row, row.existing_meter?))) else {
            return replaced.map(Meter::of_removed);
        };
        match existing {
            ExistingMeter::Remains => new.map(|meter| Meter { size: row.size, ..meter }),
            ExistingMeter::OfSize(size) => {
                if let Some(other) = replaced.filter(|meter| meter.size.is_some_and(|other| other != size)) {
                    let message =
                        format!("Removed {} differs from the Existing size of {}, which is used.", other.tag, row.tag);
                    findings.warn(FindingCode::ExistingMeter, &other.place, message);
                }
                let duty_count = replaced.map_or(row.duty_count(), |meter| meter.duty_count);
                Some(Meter { size: Some(size), duty_count, rated: None })
            }
        }
    }

    fn flow_after(&self, solution: &Solution) -> Gpm {
        let is_unlisted = self.device.is_none() && !has_several_services(solution);
        if is_unlisted { solution.demands.source.flow } else { solution.flow(self.pipe) }
    }

    /// `None` for a meter on a part of the building, unless it is known which fixtures that part had.
    fn flow_before(&self, solution: &Solution, before: &Before) -> Option<Gpm> {
        let project = &solution.project;
        let has_ties = !project.ties.all.is_empty();
        let carries_all = !solution.demands.source.load.exceeds(solution.demands.pipes[self.pipe].load)
            && solution.demands.pipes[self.pipe].fixtures == solution.demands.source.fixtures;
        if self.meters_service && (!has_several_services(solution) || (has_ties && carries_all)) {
            return Some(before.demands.source.flow);
        }
        let is_inside_copy = project.network.pipes[self.pipe].copy.is_some() && !project.removed.fixtures.is_empty();
        (before.is_located && !has_ties && !is_inside_copy).then(|| before.demands.pipes[self.pipe].flow)
    }

    /// Whether the existing meter serves the demand after the work, and why.
    fn judge(&self, solution: &Solution, meter: &MeterAtFlow) -> Verdict {
        let (settings, units) = (&solution.project.settings, solution.project.settings.units);
        let name = meter
            .size
            .map_or("The existing meter".into(), |size| format!("The existing {} meter", units.show_size(size)));
        let verdict = |can_stay: bool, reason: String| {
            let mut text = format!("{name} {} stay: {reason}.", if can_stay { "can" } else { "cannot" });
            if can_stay && let Some(after) = self.size_after.filter(|&after| Some(after) < meter.size) {
                text +=
                    &format!(" The design allows for one as small as {}, but needs no change.", units.show_size(after));
            }
            Verdict { can_stay: Some(can_stay), text, loss: None }
        };
        let service = solution.project.network.pipes[self.service].row;
        let by_table = solution.table_steps.as_ref().and_then(|steps| steps.least_meters.get(&service));
        if let (Some(&least), Some(size), true) = (by_table, meter.size, self.meters_service) {
            return verdict(size >= least, format!("the code's table calls for at least {}", units.show_size(least)));
        }
        let Some(loss) = meter.loss.filter(|_| meter.size.is_some()) else {
            let lack = if meter.size.is_some() {
                "the table of typical losses lacks that size"
            } else {
                "its size is not given"
            };
            return Verdict::unknown(format!("{name} was not checked: {lack}."));
        };
        if let Some(last) = meter.beyond {
            return verdict(false, format!("the demand is over the {} that it is listed for", units.show(last)));
        }
        let is_within = !loss.exceeds(settings.meter_loss);
        let [shown, limit] = [loss, settings.meter_loss].map(|pressure| units.show(pressure));
        let side = if is_within { "within" } else { "over" };
        Verdict {
            loss: Some(loss),
            ..verdict(is_within, format!("it loses {shown}, {side} the Max meter loss of {limit}"))
        }
    }
}

impl Meter<'_> {
    fn of_removed(meter: &RemovedMeter) -> Self {
        Self { size: meter.size, duty_count: meter.duty_count, rated: None }
    }

    fn at(self, solution: &Solution, flow: Option<Gpm>) -> MeterAtFlow {
        let (project, settings) = (&solution.project, &solution.project.settings);
        let unit_flow = flow.map(|flow| flow / f64::from(self.duty_count));
        let typical = self.size.zip(unit_flow).and_then(|(size, flow)| METERS.loss(size, flow, settings.lookup));
        let mut meter = MeterAtFlow {
            size: self.size,
            duty_count: self.duty_count,
            flow,
            loss: None,
            basis: String::new(),
            beyond: typical.as_ref().and_then(|typical| typical.beyond),
            citation: None,
        };
        if let Some((device, flow)) = self.rated.zip(flow) {
            let row = &project.rows.devices[device.row];
            meter.loss =
                Some(DeviceAtFlow::new(device.row, row, None, (flow, settings.cold_temperature), settings).loss);
            meter.basis = format!("entered: {}", describe::loss(row, settings.units));
            if let Some(curve) = &row.curve {
                meter.beyond = row.flow_per_unit(flow).exceeds(curve.last().flow).then_some(curve.last().flow);
            }
        } else if let Some(typical) = typical {
            meter.loss = Some(typical.loss);
            let last_row = |last: Gpm| Some((last, METERS.loss(self.size?, last, settings.lookup)?.loss));
            meter.basis = match typical.beyond.and_then(last_row) {
                Some((last, loss)) => {
                    let (last, loss) = (settings.units.show(last), settings.units.show(loss));
                    format!("typical {loss} at {last}, scaled as the flow squared")
                }
                None => "typical".into(),
            };
            meter.citation = Some(typical.citation);
        }
        meter
    }
}
