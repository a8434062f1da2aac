//! The order in which to make definitions that may use later ones.

use rustc_hash::FxHashMap;

/// The strongly connected components that `start` reaches, each after those that it uses, by Gabow's
/// path-based search. `uses` is asked once about each node.
pub fn components<E>(start: usize, mut uses: impl FnMut(usize) -> Result<Vec<usize>, E>) -> Result<Vec<Vec<usize>>, E> {
    // The place of a node on `open`, until it has its component.
    let mut places = FxHashMap::<usize, Option<usize>>::default();
    let (mut open, mut roots, mut found) = (Vec::new(), Vec::new(), Vec::new());
    let mut path = vec![(None, vec![start].into_iter())];
    while let Some((place, rest)) = path.last_mut() {
        match rest.next().map(|next| (next, places.get(&next))) {
            Some((next, None)) => {
                places.insert(next, Some(open.len()));
                roots.push(open.len());
                path.push((Some(open.len()), uses(next)?.into_iter()));
                open.push(next);
            }
            Some((_, Some(&Some(earlier)))) => while roots.pop_if(|root| *root > earlier).is_some() {},
            Some((_, Some(None))) => {}
            None => {
                if let Some(root) = roots.pop_if(|root| Some(*root) == *place) {
                    let mut component = open.split_off(root);
                    component.iter().for_each(|&node| _ = places.insert(node, None));
                    component.sort_unstable();
                    found.push(component);
                }
                path.pop();
            }
        }
    }
    Ok(found)
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_cycle_comes_after_what_it_uses_and_before_its_user() {
        let uses = [vec![1, 4], vec![2], vec![3, 1], vec![3], vec![3, 2], vec![0]];
        let found = super::components(0, |node| Ok::<_, ()>(uses[node].clone()));
        assert_eq!(found, Ok(vec![vec![3], vec![1, 2], vec![4], vec![0]]));
    }
}
