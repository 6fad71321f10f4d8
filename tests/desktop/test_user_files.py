from PySide6.QtWidgets import QSplitter, QWidget

from pfscm_desktop.user_files import remember_splitter


def test_a_dragged_splitter_comes_back_where_it_was_left(qtbot):
    def make():
        splitter = QSplitter()
        qtbot.addWidget(splitter)
        splitter.addWidget(QWidget())
        splitter.addWidget(QWidget())
        splitter.resize(400, 100)
        splitter.show()
        remember_splitter(splitter, "details")
        return splitter

    first = make()
    first.moveSplitter(70, 1)
    assert make().sizes() == first.sizes()
    assert first.sizes()[0] == 70
