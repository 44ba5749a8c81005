"""Connected components and flood fill."""

import numpy as np
import pytest
import scipy.sparse
from meshes import grid_of, topology_of

from any_axis.core.mesh import chunks, components, flood_fill


@pytest.fixture(autouse=True)
def small_chunks(monkeypatch):
    monkeypatch.setattr(chunks, "CHUNK_SIZE", 37)


@pytest.mark.parametrize("links", [0, 300, 600, 3000])
def test_the_pieces_of_a_graph(links):
    random = np.random.default_rng(links)
    earlier, later = np.sort(random.integers(0, 1000, (2, links)), axis=0)
    is_link = random.random(links) < 0.9
    graph = scipy.sparse.coo_array((np.ones(is_link.sum()), (earlier[is_link], later[is_link])), (1000, 1000))
    labels = scipy.sparse.csgraph.connected_components(graph, directed=False)[1]
    expected = np.unique(labels, return_index=True)[1][labels]
    assert components.connected_components(1000, earlier, later, is_link).tolist() == expected.tolist()


@pytest.mark.parametrize("share", [0.6, 0.9, 1])
def test_asking_about_all_triangles_reaches_what_growing_reaches(share):
    found = topology_of(*grid_of(lambda u, v: (u, v, u * v), 24, 24))
    is_allowed = np.random.default_rng(1).random(len(found.triangles)) < share
    for seed in np.flatnonzero(is_allowed)[::200, None]:
        grown = flood_fill.breadth_first(found, seed, lambda triangles, _: is_allowed[triangles], np.inf)
        reached = flood_fill.fill(found, seed, is_allowed.take)
        assert reached[0] == seed[0] and sorted(reached) == sorted(grown)
