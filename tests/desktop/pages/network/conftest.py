import pytest

from pfscm_desktop.document.document import Document
from pfscm_desktop.jobs import JobManager
from pfscm_desktop.pages.network.page import NetworkPage
from tests.desktop.grid_driver import GridDriver, four_farms


@pytest.fixture
def jobs(qapp, qtbot):
    jobs = JobManager(qapp)
    yield jobs
    qtbot.waitUntil(lambda: not jobs.busy)
    jobs.deleteLater()


@pytest.fixture
def grid_driver(qtbot, jobs):
    """At the Farms table of `four_farms`."""
    document = Document(jobs)
    document.load(four_farms())
    page = NetworkPage(document, jobs)
    page.show_sheet("Farms")
    page.resize(1100, 640)
    page.show()
    yield GridDriver(qtbot, page, document)
    page.close()
    page.deleteLater()
