import hashlib

import numpy as np
import pytest

from pfscm_engine import EXAMPLES, InputError, Status, check_network, example, solve
from pfscm_engine.examples.case_study import case_study
from tests.networks import stages_of, with_cells

FILLED = [name for name in EXAMPLES if name != "template" and not name.startswith("company")]


@pytest.mark.parametrize(
    ("name", "size"),
    [
        ("sd1", (2, 1, 1, 2, 2, 2, 2, 3)),
        ("sd2", (2, 1, 1, 3, 3, 3, 4, 3)),
        ("sd3", (2, 2, 2, 5, 3, 5, 10, 6)),
        ("sd4", (3, 3, 2, 7, 5, 10, 10, 6)),
        ("sd5", (4, 4, 3, 10, 5, 10, 30, 12)),
        ("case-study", (4, 4, 5, 52, 21, 32, 565, 12)),
    ],
)
def test_sizes_are_those_of_the_papers_table_14(name, size):
    model = stages_of(example(name))
    mines = model.offers.mine_count
    sources, suppliers = [*model.offers.sellers[:mines], *model.centre.names], set(model.offers.sellers[mines:])
    sites = (model.plants.names, model.distributors.names, model.farms.names)
    assert tuple(map(len, (model.materials, model.products, sources, suppliers, *sites, model.months))) == size


@pytest.mark.parametrize("name", FILLED)
def test_an_example_is_clean_filled_in_and_credited(name):
    network = example(name)
    assert check_network(network) == []
    assert all(network.number(f"{figure} scale") > 0 for figure in ("Cost", "Yield", "PUE"))
    for sheet in ("Farm minimum", "Farm maximum", "Farm response", "Recycling"):
        # Its last column is for notes.
        figures = np.delete(network[sheet].cells, len(network[sheet].sheet.columns) - 1, axis=1)
        assert None not in figures.ravel().tolist()
    assert any("10.3390/agronomy13020565" in note for note in network.notes)


@pytest.mark.parametrize("name", FILLED)
def test_an_example_has_a_complete_plan(name):
    assert solve(example(name), method="exact").status is Status.COMPLETE


@pytest.mark.parametrize(("name", "digest"), [("case-study", "970edde9c7eb800d"), ("sd5", "7417e8c890841553")])
def test_seeded_figures_are_the_same_on_every_machine(name, digest):
    """Published results refer to these networks. Change a digest only when you mean to change its network."""
    cells = [
        table.in_format(1).cells.tolist()
        for sheet, table in example(name).tables.items()
        if len(table) and sheet != "Settings"
    ]
    assert hashlib.sha256(repr(cells).encode()).hexdigest()[:16] == digest


def test_the_case_study_has_the_papers_totals():
    network = example("case-study")
    model = stages_of(network)
    yearly = np.bincount(model.offers.material, model.offers.capacity.sum(axis=1))
    table_4 = {"Phosphate": 830e3, "Phosphoric acid": 870e3, "Sulfuric acid": 3420e3, "Ammonium": 6200e3}
    assert dict(zip(model.materials, yearly, strict=True)) == pytest.approx(table_4, rel=1e-4)
    assert model.farms.demand.sum() == pytest.approx(506_010, abs=32 * 5)  # Its rows are rounded to tens.
    assert model.lines.capacity[:, :, 0].sum(axis=0).tolist() == [119_240, 110_740, 85_740, 122_720]
    assert model.plants.opening.sum(axis=0).tolist() == [70_000, 70_000, 50_000, 70_000]
    assert all(word in " ".join(network.notes) for word in ("The paper's figures", "Made up", "GeoNames"))


def test_a_multiple_of_the_case_study_keeps_the_size_of_its_farms():
    once, twice = stages_of(case_study()), stages_of(case_study(2))
    assert len(twice.farms.names) == 2 * 565
    assert twice.farms.demand.mean() == pytest.approx(once.farms.demand.mean())
    assert twice.offers.capacity.tolist() == (2 * once.offers.capacity).tolist()


def test_the_starter_does_what_its_notes_say():
    network = example("starter")
    plan = solve(network, method="exact")
    assert plan.flows.deliveries[:, :, 3].sum() > stages_of(plan.network).lines.capacity[:, :, 3].sum()
    assert "Harbour Acid" in {bottleneck.limit.name for bottleneck in plan.proof.bottlenecks}

    larger_contract = solve(with_cells(network, "Suppliers", "Harbour Acid", "Months", 400), method="exact")
    assert larger_contract.total_cost < plan.total_cost - 10_000

    line_down = solve(with_cells(network, "Production", ("River Plant", "TSP"), "Months", 0), method="exact")
    assert line_down.status is Status.SHORTFALL
    assert line_down.proof.causes


def test_the_template_has_only_settings():
    assert [sheet for sheet, table in example("template").tables.items() if len(table)] == ["Settings"]


def test_an_unknown_name_lists_the_known_ones():
    with pytest.raises(InputError, match=r'"sd6".*starter, case-study'):
        example("sd6")
