import pytest

from pfscm_desktop.document.document import Document
from pfscm_desktop.jobs import JobManager
from pfscm_desktop.pages.network.page import NetworkPage
from tests.desktop.typist import Typist, four_farms


@pytest.fixture
def jobs(qapp, qtbot):
    jobs = JobManager(qapp)
    yield jobs
    qtbot.waitUntil(lambda: not jobs.busy)
    jobs.deleteLater()


@pytest.fixture
def typist(qtbot, jobs):
    """At the Farms table of `four_farms`."""
    document = Document(jobs)
    document.load(four_farms())
    page = NetworkPage(document, jobs)
    page.show_sheet("Farms")
    page.resize(1100, 640)
    page.show()
    yield Typist(qtbot, page, document)
    page.close()
    page.deleteLater()
