//! A solution with its checks, advice and findings.

use std::collections::BTreeSet;
use std::ops::Deref;
use std::sync::OnceLock;

use super::advice::Advice;
use super::cases::{self, SolvedCase, WorstCases};
use super::checks::{self, Check};
use super::mode::Mode;
use super::outlets::Outlet;
use super::record::{self, Verdict};
use super::revision::Revision;
use super::solution::Solution;
use super::sources::Installation;
use super::{chart, workable_supply};
use crate::model::{Finding, Findings, Psi, Severity, least};
use crate::project::cases::CaseName;
use crate::project::{self, PerPipe, PipeId, Project, Record};
use crate::tables::Citation;

/// A sized and checked project. Every output is a view of this, and reads its [`Solution`] through it.
pub struct Design {
    pub solution: Solution,
    pub advice: Advice,
    pub checks: Vec<Check>,
    pub findings: Vec<Finding>,
    /// The lowest supply pressure at which these sizes pass; `None` when they pass at none.
    pub required_supply: Option<Psi>,
    /// What has changed, if the workbook held an earlier run.
    pub revision: Option<Revision>,
    /// The trees of a network with ties or several services; empty for a plain tree. With any, `solution` holds each
    /// pipe and outlet in its worst case.
    pub cases: Vec<CaseDesign>,
    worst_cases: WorstCases,
    /// These two are found on first use, for all the outputs.
    citations: OnceLock<BTreeSet<Citation>>,
    smaller_than_chart: OnceLock<Vec<PipeId>>,
}

/// One case of a network. It has no advice, required supply or revision of its own.
pub struct CaseDesign {
    pub name: CaseName,
    pub design: Design,
    /// For each of its pipes, the same pipe as entered.
    pub entered_pipe: PerPipe<PipeId>,
}

impl Design {
    /// Fails only when the method cannot be applied. A design that does not work is still a design, with errors.
    pub fn new(mut project: Project, mode: Mode) -> Result<Self, Finding> {
        let mut findings = std::mem::take(&mut project.findings);
        let network_cases = project::cases::all(&project);
        if network_cases.is_empty() {
            let solution = Solution::new(project, mode, &mut findings)?;
            let advice = Advice::new(&solution, &[&solution], &mut findings);
            let checks = checks::all(Installation::new(&solution, &advice), &mut findings);
            return Ok(Self::unconcluded(solution, advice, checks, findings).concluded());
        }
        let mut solved = cases::solve(&mut project, network_cases, mode)?;
        let case_checks: Vec<Vec<Check>> =
            solved.iter_mut().map(|case| checks::of_case(&case.solution, &mut case.findings)).collect();
        let (solution, worst_cases) = cases::envelope(project, &solved, mode, &mut findings);
        cases::merge_findings(
            &solved.iter().map(|case| (&case.name, &case.findings)).collect::<Vec<_>>(),
            &mut findings,
        );
        let named_checks: Vec<_> =
            solved.iter().zip(&case_checks).map(|(case, checks)| (&case.name, &checks[..])).collect();
        let mut checks = cases::merge_checks(&named_checks);
        let trees: Vec<&Solution> = solved.iter().map(|case| &case.solution).collect();
        let advice = Advice::new(&solution, &trees, &mut findings);
        checks.extend(checks::of_network(Installation::new(&solution, &advice), &mut findings));
        let case_design = |(case, checks): (SolvedCase, Vec<Check>)| CaseDesign {
            name: case.name,
            design: Self::unconcluded(case.solution, Advice::default(), checks, case.findings),
            entered_pipe: case.tree.entered_pipe,
        };
        let cases = solved.into_iter().zip(case_checks).map(case_design).collect();
        Ok(Self { cases, worst_cases, ..Self::unconcluded(solution, advice, checks, findings) }.concluded())
    }

    fn unconcluded(solution: Solution, advice: Advice, checks: Vec<Check>, findings: Findings) -> Self {
        let mut findings = findings.into_sorted();
        if let Some(change) = &advice.load_change {
            findings.retain(|finding| !change.has_reported(finding));
        }
        Self {
            citations: OnceLock::new(),
            smaller_than_chart: OnceLock::new(),
            solution,
            advice,
            checks,
            findings,
            required_supply: None,
            revision: None,
            cases: Vec::new(),
            worst_cases: WorstCases::default(),
        }
    }

    /// Adds what follows from the findings: the required supply, and the revision.
    fn concluded(mut self) -> Self {
        let trees: Vec<&Solution> = self.trees().map(|(_, tree)| &tree.solution).collect();
        self.required_supply = workable_supply::lowest(&trees, &self.advice, &self.findings);
        self.revision =
            self.project.earlier.as_ref().map(|earlier| Revision::new(earlier, &self.record(), &self.solution));
        self
    }

    /// Each case with its name, or else the design itself. Budgets and paths are drawn from these.
    pub fn trees(&self) -> impl Iterator<Item = (Option<&CaseName>, &Self)> {
        let cases = self.cases.iter().map(|case| (Some(&case.name), &case.design));
        cases.chain(self.cases.is_empty().then_some((None, self)))
    }

    /// The case that has the controlling outlet; `None` for a plain tree.
    pub fn controlling_case(&self) -> Option<&CaseDesign> {
        least(&self.cases, |case| case.design.controlling().margin)
    }

    /// The name of the case in which a pipe is shown, if a feed is shut in it.
    pub fn outage_of_pipe(&self, pipe: PipeId) -> Option<&str> {
        self.outage(self.worst_cases.pipes.get(pipe)?.case)
    }

    /// The same for an outlet.
    pub fn outage_of_outlet(&self, outlet: &Outlet) -> Option<&str> {
        self.outage(*self.worst_cases.outlets.get(&(outlet.row, outlet.pipe))?)
    }

    /// Whether a pipe's water runs from its far end to its start, in the case in which it is shown.
    pub fn is_reversed(&self, pipe: PipeId) -> bool {
        self.worst_cases.pipes.get(pipe).is_some_and(|worst| worst.is_reversed)
    }

    fn outage(&self, case: usize) -> Option<&str> {
        let name = &self.cases[case].name;
        name.is_outage.then_some(&name.text)
    }

    /// How many warnings there are about how the input was read.
    pub fn reading_warnings(&self) -> usize {
        self.findings.iter().filter(|finding| finding.is_about_reading).count()
    }

    pub fn passes(&self) -> bool {
        passes(&self.findings)
    }

    /// `pass` or `fail`.
    pub fn status(&self) -> &'static str {
        status(&self.findings)
    }

    /// The supply pipes together with the returns.
    pub fn installation(&self) -> Installation<'_> {
        Installation::new(&self.solution, &self.advice)
    }

    /// The table behind each figure that it used.
    pub fn citations(&self) -> &BTreeSet<Citation> {
        self.citations.get_or_init(|| self.installation().citations())
    }

    /// The pipes that carry more than the size chart allows.
    pub fn smaller_than_chart(&self) -> &[PipeId] {
        self.smaller_than_chart.get_or_init(|| chart::smaller_pipes(self))
    }

    /// What the annotated workbook keeps of this run for the next.
    pub fn record(&self) -> Record {
        record::of(self.installation(), Verdict { status: self.status(), required_supply: self.required_supply })
    }
}

impl Deref for Design {
    type Target = Solution;

    fn deref(&self) -> &Solution {
        &self.solution
    }
}

fn passes(findings: &[Finding]) -> bool {
    findings.iter().all(|finding| finding.severity != Severity::Error)
}

fn status(findings: &[Finding]) -> &'static str {
    if passes(findings) { "pass" } else { "fail" }
}
