//! The shape of the tree, which only speed would show from outside.

use super::*;

fn piece() -> Piece {
    Piece { len: 3, text: 0, tag: TagId::new(0), input: 0, anchor_len: Piece::COPIED }
}

fn filled(mut builder: RopeBuilder, pieces: usize) -> Rope {
    (0..pieces).for_each(|_| builder.push(piece()));
    builder.finish()
}

/// The addresses of all nodes, which it checks on the way.
fn nodes(node: &Arc<Node>, is_on_right_edge: bool, found: &mut Vec<*const Node>) {
    found.push(Arc::as_ptr(node));
    let (len, pieces, items, max) = match &node.body {
        Body::Leaf(pieces) => (pieces.iter().map(|it| it.len).sum(), pieces.len(), pieces.len(), MAX_PIECES),
        Body::Branch(children) => {
            let (mut len, mut pieces) = (0, 0);
            for child in children {
                (len, pieces) = (len + child.node.len, pieces + child.node.pieces as usize);
                assert_eq!((child.end, child.node.height + 1), (len, node.height));
                nodes(&child.node, is_on_right_edge && len == node.len, found);
            }
            (len, pieces, children.len(), MAX_CHILDREN)
        }
    };
    assert_eq!((node.len, node.pieces as usize), (len, pieces));
    assert!(items <= max && (is_on_right_edge || 3 * items >= max), "{items} of {max}");
}

fn new_nodes(old: &Rope, new: &Rope) -> usize {
    let [mut old, new] = [old, new].map(|rope| {
        let mut found = Vec::new();
        nodes(&rope.root, true, &mut found);
        found
    });
    old.sort();
    new.iter().filter(|node| old.binary_search(node).is_err()).count()
}

fn somewhere(rope: &Rope, round: u32) -> u32 {
    round.wrapping_mul(2_654_435_761) % rope.len()
}

#[test]
fn one_edit_makes_few_nodes_and_the_tree_stays_shallow() {
    let mut rope = filled(RopeBuilder::default(), 20_000);
    for round in 0..300_u32 {
        let (at, mut builder) = (somewhere(&rope, round), RopeBuilder::default());
        rope.cursor().visit(Span::new(0, at), &mut builder);
        builder.push(piece());
        rope.cursor().visit(Span::new((at + round % 7 * 40).min(rope.len()), rope.len()), &mut builder);
        let (size, next) = (builder.size(), builder.finish());
        assert_eq!(size, (next.len().into(), next.piece_count() as u64));
        let made = new_nodes(&rope, &next);
        assert!(made <= 24 && next.root.height <= 5, "{made} new nodes, height {}", next.root.height);
        rope = next;
    }
}

#[test]
fn a_leaf_that_is_swapped_makes_only_its_path_anew() {
    let mut rope = filled(RopeBuilder::default(), 5000);
    for round in 0..200_u32 {
        let (before, pieces) = (rope.clone(), round as usize % 60);
        let (leaf, old_pieces) = rope.cursor().leaf_holding(Span::at(somewhere(&rope, round))).unwrap();
        rope.splice(leaf, filled(RopeBuilder::default(), pieces));
        assert_eq!(rope.piece_count(), before.piece_count() - old_pieces + pieces);
        let fits = (MIN_PIECES..=MAX_PIECES).contains(&pieces);
        assert!(new_nodes(&before, &rope) <= if fits { usize::from(rope.root.height) + 1 } else { 24 });
    }
}

#[test]
fn a_rope_written_in_bulk_has_fewer_leaves() {
    let leaves = |builder| {
        let mut count = 0;
        filled(builder, 8 * MAX_PIECES).for_each_leaf(|_| count += 1);
        count
    };
    assert_eq!([RopeBuilder::default(), RopeBuilder::bulk()].map(leaves), [8, 2]);
}
