//! The maximal cliques of a chordal extension of a graph.

use super::sparse_cholesky::Triangle;

/// The cliques, each sorted, for the edges `(i, j)` with i ≤ j. A vertex without an edge or a loop is
/// in none. What a clique shares with those before it lies in one of them.
/// `None` if one would have more than `largest` vertices.
pub fn cliques(n: usize, edges: &[(usize, usize)], largest: usize) -> Option<Vec<Vec<usize>>> {
    let ordering = Triangle::new(n, edges.iter().copied()).ordering()?;
    // From here on a vertex is named by the step that eliminates it.
    let (mut later, mut is_used) = (vec![Vec::new(); n], vec![false; n]);
    for &(i, j) in edges {
        let (a, b) = (ordering.steps[i], ordering.steps[j]);
        (is_used[a], is_used[b]) = (true, true);
        later[a.min(b)].extend((a != b).then_some(a.max(b)));
    }
    // Each clique with its last vertex so far, and the largest that holds each vertex's own.
    let (mut found, mut around) = (Vec::<(usize, Vec<usize>)>::new(), vec![None; n]);
    for v in (0..n).filter(|&v| is_used[v]) {
        let mut own = std::mem::take(&mut later[v]);
        own.sort_unstable();
        own.dedup();
        (own.len() < largest).then_some(())?;
        let clique = match around[v] {
            Some((size, clique)) if size == own.len() + 1 => clique,
            _ => {
                let members = own.iter().chain([&v]).map(|&step| ordering.indices[step]);
                found.push((v, members.collect()));
                found.len() - 1
            }
        };
        found[clique].0 = v;
        if let Some((&parent, rest)) = own.split_first() {
            later[parent].extend(rest);
            around[parent] = around[parent].max(Some((own.len(), clique)));
        }
    }
    found.sort_by_key(|clique| std::cmp::Reverse(clique.0));
    found.iter_mut().for_each(|clique| clique.1.sort_unstable());
    Some(found.into_iter().map(|clique| clique.1).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cliques_cover_the_edges_and_form_a_tree() {
        let mut rng = fastrand::Rng::with_seed(3);
        for n in 2..60 {
            let draw = |_| (rng.usize(..n), rng.usize(..n));
            let edges: Vec<_> = (0..2 * n).map(draw).map(|(i, j)| (i.min(j), i.max(j))).collect();
            let found = cliques(n, &edges, n).unwrap();
            let holds =
                |clique: &Vec<usize>, part: &[usize]| part.iter().all(|v| clique.contains(v));
            assert!(edges.iter().all(|&(i, j)| found.iter().any(|clique| holds(clique, &[i, j]))));
            for (k, clique) in found.iter().enumerate().skip(1) {
                let is_old = |v: &usize| found[..k].iter().any(|earlier| earlier.contains(v));
                let shared: Vec<usize> = clique.iter().copied().filter(is_old).collect();
                assert!(shared.len() < clique.len());
                assert!(found[..k].iter().any(|earlier| holds(earlier, &shared)));
            }
        }
    }

    #[test]
    fn a_band_has_cliques_of_its_width() {
        let edges: Vec<_> = (0..97).flat_map(|i| (1..=3).map(move |d| (i, i + d))).collect();
        assert!(cliques(100, &edges, 10).unwrap().iter().all(|clique| clique.len() <= 4));
        assert!(cliques(100, &edges, 3).is_none());
    }
}
