//! A run without a table.

use super::Run;
use crate::backend::Technique;
use crate::base::error::Result;
use crate::solve::conclusion::LowerBound;
use crate::solve::first::{counted_costs, find_first_set};
use crate::solve::local::{Aim, LocalRun, settings};
use crate::solve::options::thread_count;
use crate::solve::way::Way;

impl Run<'_> {
    /// For another backend than `auto`, it only finds a good set. Says whether there is work left for a table.
    pub(super) fn work_locally(&mut self, way: Way, is_auto: bool) -> Result<bool> {
        find_first_set(&mut self.evidence, &self.deadline)?;
        let Some(first) = self.evidence.best.clone() else { return Ok(false) };
        self.deadline.check()?;
        if self.uses(Technique::PaperBounds) {
            for (_, cost) in counted_costs(&self.asked, &first) {
                self.evidence.add_own_bound(self.asked.amount(cost));
            }
        }
        let known = self.evidence.claim(&self.asked).bound;
        let Self { options, asked, deadline, saver, .. } = self;
        let aim = match self.evidence.question.most() {
            _ if !is_auto => Aim::GoodSet,
            Some(most) => Aim::AtMost(asked.units(most)),
            None => Aim::Minimum,
        };
        let settings = settings(thread_count(options.threads), options.seed, &options.without);
        let run = LocalRun { problem: asked, aim, way, settings, known, wants_proof: false, deadline };
        let result = run.run(first, |claim, best| {
            if let Some(progress) = &options.progress {
                progress(
                    asked.amount(claim.bound.max(known)),
                    Some(asked.amount(asked.total_in_units(best.landmarks()))),
                );
            }
            if let Some(saver) = saver.as_mut().filter(|saver| saver.is_due()) {
                saver.note_set(asked, best);
                if is_auto {
                    saver.note_claim(claim);
                }
                saver.save()?;
            }
            Ok(())
        })?;
        self.evidence.best = Some(result.best);
        if is_auto {
            self.evidence.bounds.push(LowerBound::claimed(result.claim, &self.asked));
        }
        if is_auto && self.evidence.is_settled()? && self.options.all.is_none() {
            return Ok(false);
        }
        self.deadline.check()?;
        Ok(true)
    }
}
