from contextlib import suppress

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from pfscm_desktop.document.document import Document
from pfscm_desktop.pages.network.sheet_model import SheetModel
from pfscm_desktop.pages.network.toolbars import EDITED_SHEETS
from pfscm_desktop.widgets.grid import commands
from pfscm_desktop.widgets.grid.clipboard import PastedCell
from pfscm_desktop.widgets.grid.pasting import paste
from pfscm_desktop.widgets.grid.selection import CellBlock
from pfscm_engine.data.edits.months import drop_months, insert_month
from pfscm_engine.data.edits.rows import add_row, duplicate_rows, remove_rows
from pfscm_engine.data.problems import EditError
from tests.networks import networks

TEXTS = st.sampled_from(["", "0", "0.0125", "-3", "1,200 t", "closed", "=North", "007", "Phosphate", "#REF!"])


def contents(network):
    """A copy, so that an edit that changed a shared table in place would show."""
    return network.months, {name: table.cells.tolist() for name, table in network.tables.items()}


def edit_at_random(document, draw):
    def span(length):
        start = draw(st.integers(0, length - 1))
        return range(start, draw(st.integers(start + 1, length)))

    network, sheet = document.network, draw(st.sampled_from([each for each in EDITED_SHEETS if each != "Settings"]))
    model = SheetModel(document, sheet)
    model.refresh()
    order = st.tuples(st.integers(0, model.columnCount() - 1), st.booleans())
    model.arrange(draw(st.sampled_from(["", "", "1"])), draw(st.none() | order))
    blocks = [CellBlock(span(max(model.rowCount(), 1)), span(model.columnCount()))]
    rows, month = model.rows[blocks[0].rows.start : blocks[0].rows.stop], span(len(network.months)).start
    edits = {
        "paste": lambda: paste(model, blocks, [[PastedCell(draw(TEXTS))] for _ in range(draw(st.integers(1, 3)))]),
        "clear": lambda: commands.fill(model, blocks, None, "Clear"),
        "down": lambda: commands.fill_down(model, blocks),
        "right": lambda: commands.fill_right(model, blocks),
        "adjust": lambda: commands.adjust(model, blocks, 12.5, commands.adjustable(model, blocks)),
        "add": lambda: document.apply("Add", add_row(network, sheet)),
        "duplicate": lambda: document.apply("Duplicate", duplicate_rows(network, sheet, rows)),
        "remove": lambda: document.apply("Remove", remove_rows(network, sheet, rows).network),
        "add month": lambda: document.apply("Add", insert_month(network, month, draw(TEXTS), month)),
        "drop month": lambda: document.apply("Drop", drop_months(network, [month]).network),
    }
    with suppress(EditError):
        edits[draw(st.sampled_from(list(edits)))]()


@settings(max_examples=40, suppress_health_check=list(HealthCheck))
@given(networks(), st.data())
def test_any_run_of_edits_undone_gives_the_original_network(network, data):
    document = Document()
    document.load(network)
    states = [contents(network)]
    for _ in range(8):
        edit_at_random(document, data.draw)
        for problem in document.errors:
            assert problem.row is None or problem.row < len(document.network[problem.sheet])
        if contents(document.network) != states[-1]:
            states.append(contents(document.network))
    assert document.undo_stack.count() == len(states) - 1
    for state in reversed(states[:-1]):
        document.undo()
        assert contents(document.network) == state
    for state in states[1:]:
        document.redo()
        assert contents(document.network) == state
