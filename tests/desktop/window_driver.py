"""Drives the main window as a planner would: with keys, buttons and answers in its real dialogs."""

from contextlib import contextmanager

import pandas as pd
from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QApplication, QFileDialog, QLineEdit, QListView, QMessageBox

from pfscm_desktop.app.main_window import MainWindow
from tests.networks import with_cells

JOB_TIMEOUT_MS = 600_000
"""The first search compiles."""


class WindowDriver:
    def __init__(self, qtbot, answers_dialogs=True):
        self._qtbot = qtbot
        self.window = MainWindow()
        self.workspace, self.messages = self.window.workspace, self.window.context.messages.current
        self.asked, self.unexpected_dialogs, self._answers = [], [], []
        self._watch = QTimer(interval=5)
        self._watch.timeout.connect(self._answer)
        if answers_dialogs:
            self._watch.start()
        self.window.show()

    def expect(self, *answers):
        """Answers for the next dialogs, in order: a button's caption, a file's path, or [a text to type]."""
        self._answers.extend(answers)

    def press(self, keys, *answers):
        self.expect(*answers)
        self.window.activateWindow()
        self.wait_until(self.window.isActiveWindow)
        self._qtbot.keySequence(self.window, QKeySequence(keys))

    def do(self, keys, *answers):
        self.press(keys, *answers)
        self.wait()

    def take_offer(self, topic, caption, *answers):
        self.expect(*answers)
        self._qtbot.mouseClick(self.messages[topic].buttons[caption], Qt.MouseButton.LeftButton)
        self.wait()

    def open(self, path, *answers):
        self.expect(*answers)
        self.window.open_controller.open_file(path)
        self.wait()

    def start_new(self, keys="Next year"):
        """File > New, with `keys` typed into its dialog."""
        self.press("Ctrl+N", [keys])
        self.wait_until(lambda: not self._answers)
        self.wait()

    def edit(self, price=99.0):
        network = with_cells(self.workspace.network, "Mines", "Mine", "Price", price)
        self.workspace.document.apply("Edit", network)
        return network

    def wait(self):
        self.wait_until(lambda: not self.window.context.jobs.busy, JOB_TIMEOUT_MS)
        assert not self.unexpected_dialogs
        assert not self._answers, "a question was not asked"

    @contextmanager
    def leaving_dialogs_open(self):
        self._watch.stop()
        yield
        self._watch.start()

    def wait_until(self, condition, timeout=30_000):
        self._qtbot.waitUntil(lambda: bool(condition()), timeout=timeout)

    def leave(self):
        self._answers = ["Don't save", "Don't save"]  # The edits, and then a finished study.
        self.window.close()
        self.wait_until(lambda: not self.window.isVisible(), JOB_TIMEOUT_MS)
        self._watch.stop()
        self.window.deleteLater()

    def _answer(self):
        dialog = QApplication.activeModalWidget()
        if dialog is None or dialog.parent() is not self.window:
            return
        answer = self._answers.pop(0) if self._answers else None
        if isinstance(answer, list):
            self._qtbot.keyClicks(dialog.focusWidget(), *answer)
            self._qtbot.keyClick(dialog.focusWidget(), Qt.Key.Key_Return)
            return
        if isinstance(dialog, QFileDialog) and answer is not None and not isinstance(answer, str):
            dialog.setOption(QFileDialog.Option.DontConfirmOverwrite)
            dialog.findChild(QListView, "listView").clearSelection()
            dialog.findChild(QLineEdit, "fileNameEdit").setText(str(answer))
            dialog.accept()
            return
        self.asked.append(dialog.text() if isinstance(dialog, QMessageBox) else dialog.windowTitle())
        buttons = {button.text(): button for button in dialog.buttons()} if isinstance(dialog, QMessageBox) else {}
        if answer in buttons:
            buttons[answer].click()
            return
        if answer != "Cancel":
            self.unexpected_dialogs.append(f"{self.asked[-1]!r} cannot be answered with {answer!r}")
        dialog.reject()


def cells_of(path):
    sheets = pd.read_excel(path, None, header=None, engine="openpyxl")
    return [cell for sheet in sheets.values() for cell in sheet.to_numpy().ravel()]
