"""A loaded network is kept with its files, and can be made again with one thing changed."""

import pytest

from psnl.errors import PsnlError
from psnl.runs.creation import create_run
from psnl.runs.loading import keeping, roles
from psnl.runs.loading.building import Builder
from psnl.runs.loading.keeping import Kept, keep, reopen
from psnl.runs.loading.recipe import Recipe
from psnl.runs.options import TrainOptions
from psnl.runs.workspace import Workspace

CHAIN = "source,target,weight\n" + "".join(f"n{at},n{at + 1},{at}\n" for at in range(30))


@pytest.fixture
def files(tmp_path):
    def files(**contents):
        for name, content in contents.items():
            (tmp_path / name).write_text(content)
        return [tmp_path / name for name in contents]

    return files


@pytest.mark.parametrize(
    ("content", "role"),
    [
        ("id,name\nTP53,tp53 protein\nMDM2,mdm2 protein\n", "names"),
        ("Id,Label,modularity_class\n0,Myriel,1\n1,Napoleon,2\n", "names"),
        ("TP53\t1.5\nMDM2\t-2\n", "names"),
        ("#string_protein_id\talias\tsource\n9.a\tx\ty\n9.a\tz\ty\n", "names"),
        ("gene,term\nA,GO:0005634\nA,GO:0005737\n", "terms"),
        (">A\nMKV\n", "sequences"),
        ("A,B\nB,C\n", "network"),
        ("A B 0.5\nC D 0.25\n", "network"),
        ("node1,node2\nA,B\nC,D\n", "network"),
        ("Hook,Catch\nA,B\nA,C\n", "network"),
    ],
)
def test_a_role_is_guessed_by_content(files, content, role):
    assert roles.role_of(*files(nodes=content)) == role


def test_of_two_releases_the_later_is_the_network(files):
    names = [f"9.protein.links.v{release}.txt" for release in ("11.5", "12.0")]
    recipe = Recipe().adding(roles.of_files(files(**dict.fromkeys([*names, "own"], CHAIN))))
    assert {e.name: e.role for e in recipe.entries} == {
        names[1]: "network",
        names[0]: "earlier",
        "own": "hints",
    }


def test_a_kept_network_is_changed_without_its_original_files(files, tmp_path, monkeypatch):
    monkeypatch.setattr(keeping, "MOST_FORMER", 3)
    paths = files(edges=CHAIN, names="id,name\nn20,twentieth\nn21,next\n")
    workspace, recipe = Workspace(tmp_path / "workspace"), Recipe().adding(roles.of_files(paths))
    folders = [keep(workspace, Builder().build(recipe), Kept(recipe))]
    for path in paths:
        path.write_text("changed since")
    for cutoff in range(1, 6):
        recipe = reopen(folders[-1]).recipe
        recipe = recipe.with_choice(recipe.main.id, "min_weight", cutoff)
        network = Builder().build(recipe)
        folders.append(keep(workspace, network, Kept(recipe), folders[-1]))
    assert (network.name, network.n_edges) == ("edges", 25) and "twentieth" in network.nodes.labels
    assert [folder.id for folder in workspace.networks()] == [folders[-1].id]
    assert [folder.path.exists() for folder in folders] == [False, False, True, True, True, True]

    run = create_run(tmp_path / "run", folders[-1], TrainOptions())
    workspace.delete(folders[-1])
    again = keep(workspace, Builder().build(reopen(run).recipe), reopen(run), run)
    assert again.input == run.input and not any(folder.path.exists() for folder in folders)
    assert reopen(workspace.add_network(network)) is None


def test_a_visitor_cannot_replace_anothers_network(files, tmp_path):
    recipe = Recipe().adding(roles.of_files(files(edges=CHAIN)))
    ann, ben = (Workspace(tmp_path / "workspace", name) for name in ("ann", "ben"))
    hers = keep(ann, network := Builder().build(recipe), Kept(recipe))
    keep(ben, network, reopen(hers), hers)
    assert [len(each.networks()) for each in (ann, ben)] == [1, 1]


def test_a_fault_names_its_file_and_the_edges_are_not_read_again(files):
    edges, table = files(edges=CHAIN, table="id,name\nn1,one\nn2,two\n")
    builder, recipe = Builder(), Recipe().adding(roles.of_files([edges, table]))
    whole = builder.build(recipe)
    edges.write_text("gone")
    assert (
        builder.build(recipe.with_choice(recipe.main.id, "min_weight", 9)).n_edges < whole.n_edges
    )
    edges.write_text(CHAIN)
    with pytest.raises(PsnlError, match="no column 'x'"):
        builder.build(recipe.with_choice(recipe.entries[1].id, "names_column", "x"))
    assert builder.blamed == recipe.entries[1].id
