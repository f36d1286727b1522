use std::sync::Arc;

use itertools::Itertools;

use super::*;
use crate::base::limits::{Deadline, Limits};
use crate::problem::samples::problems_with_all_options;

#[test]
fn every_source_agrees_with_the_table() {
    let (mut shortest, mut longer, mut too_far) = (0, 0, 0);
    for (problem, set) in problems_with_all_options(4, 500, 24) {
        let problem = problem.with_best_effort(false);
        let deadline = Arc::new(Deadline::start(&Limits::default()));
        let whole = Instance::with_table(&problem, &deadline).unwrap();
        let finding = |(x, y): Pair, set: &[Site]| {
            let mut finder = crate::instance::ClauseFinder::default();
            rows::finding(&mut finder, whole.table(), (x.min(y), x.max(y)), set)
        };
        let kinds = [SourceKind::OnDemand, SourceKind::Local];
        for kind in kinds.into_iter().take(1 + usize::from(problem.assumptions().is_local)) {
            let instance = Instance::new(&problem, kind, None, &deadline).unwrap();
            let (mut source, is_landmark) = (instance.source(1), instance.mask(&instance.sites_of(&set)));
            let in_table = |sites: &[Site]| whole.sites_of(&instance.vertices(sites));
            let row = |target: usize| {
                instance.targets.get(target).map_or(target, |&own| whole.target_at(instance.original(own)).unwrap())
            };
            let rows = 0..instance.targets.len() + usize::from(problem.must_hear_every_target());
            for ([x, y], max_arcs) in rows.array_combinations().cartesian_product([8, u64::MAX]) {
                let (pair, about) = ((row(x), row(y)), || format!("{kind:?} {problem:?} {set:?} {x} {y}"));
                match (source.examine((x, y), &is_landmark, max_arcs).unwrap(), finding(pair, &whole.sites_of(&set))) {
                    (Finding::Exempt, _) => assert!(!whole.open().asks_for(pair), "{}", about()),
                    (Finding::Resolved(witness), Finding::Resolved(_)) => {
                        let [a, b] = witness.map(|site| in_table(&[site as Site])[0]);
                        assert!(whole.table().separates(pair, a, b), "{}", about());
                        assert!(witness.iter().all(|&site| is_landmark[site as Site]), "{}", about());
                    }
                    (Finding::Unresolved { clause, .. }, Finding::Unresolved { clause: least, .. }) => {
                        let listed = in_table(&clause);
                        let others = (0..whole.site_count()).filter(|site| !listed.contains(site)).collect_vec();
                        assert!(matches!(finding(pair, &others), Finding::Unresolved { .. }), "{}", about());
                        assert!(!clause.iter().any(|&site| is_landmark[site]), "{}", about());
                        let may_be_longer = max_arcs < u64::MAX || problem.failures() > 0;
                        assert!(clause.len() == least.len() || may_be_longer, "{}", about());
                        *if clause.len() == least.len() { &mut shortest } else { &mut longer } += 1;
                    }
                    (Finding::TooFar, _) if max_arcs < u64::MAX => too_far += 1,
                    findings => panic!("{findings:?} {}", about()),
                }
            }
        }
    }
    assert!(shortest > 10_000 && longer > 10 && too_far > 100, "{shortest} {longer} {too_far}");
}
