//! What each shortcut may assume of a problem. They are all derived here.
//!
//! Every option and every trait of a parameter is named below, without `..`. So a new one does not compile until
//! someone has decided which shortcuts stay sound with it.

use super::definition::{Given, Problem};
use super::parameter::{Definition, Traits};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Assumptions {
    /// The paper's setting, but for connectedness: an undirected graph without lengths, and no option.
    pub is_plain: bool,
    /// Two targets that are both landmarks are resolved, whatever else the set has.
    pub landmarks_resolve_each_other: bool,
    /// A search near a pair can settle it, and give its clause.
    pub is_local: bool,
    /// Far landmarks that are all nearer to one target by the same amount add nothing to resolving a pair.
    pub ignores_uniform_differences: bool,
    /// A set locates exactly if all targets have different signatures, which the table's levels determine.
    pub needs_distinct_signatures: bool,
    /// Any two targets need different rankings of the landmarks, and nothing else resolves them.
    pub needs_distinct_rankings: bool,
    /// Two landmarks resolve a pair exactly if they compare differently, and every pair must be resolved.
    pub has_exact_rankings: bool,
    /// Any two targets need different distances to some landmark.
    pub needs_distinct_distances: bool,
    /// A site is at distance 0 from itself only.
    pub has_positive_distances: bool,
    /// The twins and automorphisms of the network are those of the travel times too.
    pub keeps_symmetries: bool,
    /// The lengths play no part beyond giving the travel times.
    pub depends_on_times_alone: bool,
}

impl Problem {
    /// Whether a verdict lists whole classes of targets that look alike. Otherwise it lists pairs.
    pub(crate) fn confuses_whole_classes(&self) -> bool {
        self.observation.traits().forms_classes && self.failures() == 0 && self.whole_resolution().is_none()
    }

    pub(crate) fn assumptions(&self) -> Assumptions {
        let Given {
            network,
            parameter: _,
            required,
            costs,
            best_effort,
            margin,
            clock_error,
            range,
            survive,
            // These count through what they give below, which is nothing where they change nothing.
            forbidden: _,
            allowed: _,
            targets: _,
            step: _,
            speeds: _,
            resolution: _,
        } = &self.given;
        let Traits {
            title: _,
            needs_plain_graph: _,
            must_hear_every_target: _,
            scale: _,
            takes_noise: _,
            one_site_decides,
            forms_classes,
            confuses_chains,
            observes_ranking,
            landmark_identifies_itself,
            has_local_clauses,
        } = self.observation.traits();

        let asks_all_pairs = self.whole_resolution().is_none();
        let has_site_rules = !required.is_empty() || !self.forbidden.is_empty() || costs.is_some();
        let has_noise = margin.is_some() || clock_error.is_some();
        let landmarks_resolve_each_other = landmark_identifies_itself && *survive == 0 && clock_error.is_none();
        // A local search measures travel times, and a range is a length.
        let keeps_symmetries = self.travel.is_none();
        let is_local = has_local_clauses
            && landmarks_resolve_each_other
            && (range.is_none() || keeps_symmetries)
            && !network.is_table;
        let depends_on_times_alone = asks_all_pairs && range.is_none();
        Assumptions {
            is_plain: self.travel().is_plain()
                && self.chosen_targets.is_none()
                && asks_all_pairs
                && range.is_none()
                && *survive == 0
                && !has_site_rules
                && !has_noise,
            landmarks_resolve_each_other,
            is_local,
            ignores_uniform_differences: has_local_clauses && !one_site_decides && range.is_none(),
            // With best effort the last of a class can stand for the others, but only where there are classes.
            needs_distinct_signatures: asks_all_pairs
                && *survive == 0
                && !self.observation.counts_silence
                && (forms_classes || !best_effort),
            needs_distinct_rankings: observes_ranking && asks_all_pairs && range.is_none(),
            has_exact_rankings: confuses_chains && is_local && depends_on_times_alone && !best_effort,
            needs_distinct_distances: landmark_identifies_itself && asks_all_pairs && !best_effort,
            has_positive_distances: !network.is_table,
            keeps_symmetries,
            depends_on_times_alone,
        }
    }
}
