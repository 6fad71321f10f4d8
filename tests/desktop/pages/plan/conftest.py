import pytest
from PySide6.QtWidgets import QApplication

from pfscm_desktop.pages.plan.page import PlanPage


@pytest.fixture
def page(qtbot):
    """As large as in a window on a 1366 × 768 screen."""
    page = PlanPage()
    qtbot.addWidget(page)
    page.resize(1280, 600)
    page.show()
    return page


@pytest.fixture
def tab_of(page):
    def opened(plan, title):
        page.show_plan(plan)
        tab = page.open_tab(title)
        for _ in range(3):
            QApplication.processEvents()
        return tab

    return opened
