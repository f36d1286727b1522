//! `centers`.

use std::path::PathBuf;

use centroidal::input::{self};
use centroidal::serde_json::{Value, json};
use centroidal::theory::{self, Centrality};
use centroidal::{Decimal, Error, Network, Problem, Result, Vertex};
use itertools::Itertools;

use super::console::Printer;
use super::flags::{LimitFlags, ReadFlags};
use super::stop::Stop;
use super::{Answer, text};

#[derive(clap::Args)]
#[command(after_help = "Examples:\n  centroidal centers tree:20\n  centroidal centers cycle:8 --pair 1,4")]
pub struct Centers {
    /// A file, - for standard input, or a family such as path:8
    graph: PathBuf,
    /// Also show V(u,v), the vertices nearer to u than to v, and V(v,u)
    #[arg(long, value_name = "U,V", allow_hyphen_values = true)]
    pair: Option<String>,
    #[command(flatten)]
    limits: LimitFlags,
    #[command(flatten)]
    read: ReadFlags,
    #[command(flatten)]
    printer: Printer,
}

impl Centers {
    pub fn run(self, stop: &Stop) -> Result<Answer> {
        self.read.for_each(&self.graph, &self.printer.console, stop, |network, _, out| {
            let (sides, found) = (self.sides(&network)?, theory::centers(&network, &self.limits.limits(stop))?);
            let problem = Problem::new(network);
            self.printer
                .print(
                    out,
                    || centers_json(&problem, &found, &sides),
                    || centers_text(problem.network(), &found, &sides),
                )
                .map(|()| Answer::Yes)
        })
    }

    fn sides(&self, network: &Network) -> Result<Vec<Nearer>> {
        match self.pair.as_ref().map(|pair| input::vertex_list(pair, network)).transpose()?.as_deref() {
            None => Ok(Vec::new()),
            Some(&[u, v]) => Ok([(u, v), (v, u)].map(|(u, v)| (u, v, theory::closer_to(network, u, v))).into()),
            Some(_) => Err(Error::Usage("--pair takes two vertices".to_owned())),
        }
    }
}

/// u, v and V(u,v).
type Nearer = (Vertex, Vertex, Vec<Vertex>);

fn centers_json(problem: &Problem, found: &theory::Centers, sides: &[Nearer]) -> Value {
    let (network, mut json) = (problem.network(), problem.to_json());
    let names = |vertices: &[Vertex]| vertices.iter().map(|&vertex| network.name(vertex)).collect::<Value>();
    let exact = |value: Option<Decimal>| value.and_then(|value| value.to_string().parse::<Value>().ok());
    let vertex = |(vertex, own): (Vertex, &Centrality)| {
        let (eccentricity, status) = (exact(own.eccentricity), exact(own.status));
        json!({"vertex": network.name(vertex), "eccentricity": eccentricity, "status": status, "f": own.advantage, "branch_weight": own.branch_weight})
    };
    (json["center"], json["median"], json["centroid"]) =
        (names(&found.center), names(&found.median), names(&found.centroid));
    json["vertices"] = found.vertices.iter().enumerate().map(vertex).collect();
    json["closer"] = sides
        .iter()
        .map(|(u, v, nearer)| json!({"to": network.name(*u), "than": network.name(*v), "vertices": names(nearer)}))
        .collect();
    json
}

fn centers_text(network: &Network, found: &theory::Centers, sides: &[Nearer]) -> String {
    let row = |(vertex, own): (Vertex, &Centrality)| {
        vec![
            network.name(vertex).to_owned(),
            text::or_dash(own.eccentricity),
            text::or_dash(own.status),
            own.advantage.to_string(),
            text::or_dash(own.branch_weight),
        ]
    };
    let table = text::table(
        &["vertex", "eccentricity", "status", "f(u)", "branch weight"],
        found.vertices.iter().enumerate().map(row),
    );
    let middles = [("Centre", &found.center), ("Median", &found.median), ("Centroid", &found.centroid)]
        .map(|(title, set)| (title.to_owned(), set));
    let sides = sides.iter().map(|(u, v, nearer)| (format!("V({})", text::names(&[*u, *v], network)), nearer));
    [table]
        .into_iter()
        .chain(middles.into_iter().chain(sides).map(|(title, set)| format!("{title}: {}", text::names(set, network))))
        .join("\n")
}
