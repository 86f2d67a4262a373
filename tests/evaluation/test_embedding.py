import numpy as np
import pytest

from psnl.evaluation.embedding import communities, directions, nearest
from psnl.plots.maps import MOST_GROUPS, Groups, Scale, colouring_of
from tests.networks import from_arrays


def test_nearest_nodes_go_by_direction_and_leave_out_the_node_and_strangers():
    unit = directions(np.array([[1, 0], [50, 0], [1, 1], [0, 3], [0, 0]], float))
    near, cosine = nearest(unit, 0, 10)
    assert near.tolist() == [1, 2]
    assert cosine == pytest.approx([1, 0.5**0.5])
    assert not len(nearest(unit, 4, 10)[0])


def test_communities_count_the_edges_that_stay_inside():
    # Two triangles and a bridge, and a node without any factor that hangs on the last.
    source, target = np.array([[0, 0, 1, 3, 3, 4, 2, 5], [1, 2, 2, 4, 5, 5, 3, 6]])
    network = from_arrays(7, source, target, np.ones(8))
    found = communities(np.array([[2, 1, 0]] * 3 + [[1, 2, 0]] * 3 + [[0, 0, 0]]), network)
    assert found.of.tolist() == [0, 0, 0, 1, 1, 1, -1]
    assert found.sizes.tolist() == [3, 3, 0]
    assert found.inside == pytest.approx([6 / 7, 6 / 8, 0])
    assert found.chance == pytest.approx([7 / 16, 8 / 16, 0])


def test_a_text_column_colours_its_commonest_values():
    values = ["big"] * 5 + [""] * 9 + [f"rare {k}" for k in range(50)]
    groups = colouring_of(np.array(values, dtype=object), "Kind")
    assert groups.names[0] == "big" and len(groups.names) == MOST_GROUPS
    assert groups.of[:14].tolist() == [0] * 5 + [-1] * 9
    assert groups.rest == "Other or no value"


def test_cluster_numbers_are_groups_and_measurements_a_scale():
    assert isinstance(colouring_of(np.array([1, 2, 2, np.nan]), "Cluster"), Groups)
    assert isinstance(colouring_of(np.array([1.5, 2, np.nan]), "Expression"), Scale)
