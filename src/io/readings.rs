//! What the landmarks learn of a vertex, in the paper's notation.

use itertools::Itertools;

use crate::graph::Vertex;
use crate::problem::Parameter;
use crate::problem::parameter::Definition;
use crate::problem::verify::Readings;

impl Readings<'_> {
    /// All that the landmarks observe of a vertex, such as `r(2) = ({1, 3}, 6, 8)` or `d(2) = (1, 1, 4, 6)`.
    pub fn reading_text(&self, vertex: Vertex) -> String {
        let network = self.problem.network();
        let name = network.name(vertex);
        match self.problem.parameter() {
            Parameter::Centroidal => format!("r({name}) = {}", self.ranking_text(vertex, usize::MAX)),
            Parameter::Metric => {
                let distances = self.distances(vertex);
                let mut texts = distances.iter().map(|known| known.map_or("-".to_owned(), |value| value.to_string()));
                format!("d({name}) = ({})", texts.join(", "))
            }
            Parameter::DoublyResolving => {
                let delays =
                    self.problem.observation().signature(self.raw(vertex)).into_iter().take(self.landmarks().len());
                let mut texts =
                    delays.map(|delay| self.problem.shown(delay).map_or("-".to_owned(), |value| value.to_string()));
                format!("t({name}) = ({})", texts.join(", "))
            }
            Parameter::LocationDomination => {
                let distances = self.landmarks().iter().zip(self.raw(vertex));
                let near = distances.filter(|&(_, distance)| self.problem.observation().hears(distance));
                format!("N[{name}] = {{{}}}", near.map(|(&landmark, _)| network.name(landmark)).join(", "))
            }
        }
    }

    /// r(x) as the paper writes it, such as `({1, 3}, 6, 8)`, cut off after `most_places`.
    pub fn ranking_text(&self, vertex: Vertex, most_places: usize) -> String {
        let place = |tie: &Vec<Vertex>| match self.problem.network().names_of(tie).join(", ") {
            names if tie.len() > 1 => format!("{{{names}}}"),
            name => name,
        };
        let ranking = self.first_places(vertex, most_places.saturating_add(1));
        format!(
            "({}{})",
            ranking.iter().take(most_places).map(place).join(", "),
            if ranking.len() > most_places { ", …" } else { "" }
        )
    }
}
