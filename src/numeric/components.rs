//! The independent blocks of a set of products.

/// The connected components of the graph with these edges on `0..n`, each sorted, in the order of
/// their first members. A vertex on no edge is in no component.
pub fn components(n: usize, edges: impl IntoIterator<Item = (usize, usize)>) -> Vec<Vec<usize>> {
    const UNSEEN: usize = usize::MAX;
    let mut parent = vec![UNSEEN; n];
    let root = |parent: &mut [usize], mut v: usize| {
        if parent[v] == UNSEEN {
            parent[v] = v;
        }
        while parent[v] != v {
            parent[v] = parent[parent[v]];
            v = parent[v];
        }
        v
    };
    for (i, j) in edges {
        let (a, b) = (root(&mut parent, i), root(&mut parent, j));
        parent[a.max(b)] = a.min(b);
    }
    let mut blocks: Vec<Vec<usize>> = Vec::new();
    let mut block_of = vec![0; n];
    for v in 0..n {
        if parent[v] != UNSEEN {
            let first = root(&mut parent, v);
            if first == v {
                block_of[v] = blocks.len();
                blocks.push(Vec::new());
            }
            blocks[block_of[first]].push(v);
        }
    }
    blocks
}
