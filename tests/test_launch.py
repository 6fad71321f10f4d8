"""The launcher's decisions. Making the environment and pip are stood in for, so that nothing is downloaded."""

import os
import sys
import threading

import pytest

import launch


class Rehearsal(launch.Environment):
    """Records what would be done. `pip` and `window` are what those would end with."""

    def __init__(self, project, pip=0, window=0):
        super().__init__(project)
        self.pip, self.window, self.steps, self.runs = pip, window, [], []

    def _works(self):
        return self.python.exists()

    def _create(self):
        self.steps.append("create")
        self.python.parent.mkdir()
        self.python.touch()

    def _install(self, target):
        self.steps.append(target)
        if self.pip is KeyboardInterrupt:
            raise KeyboardInterrupt
        return self.pip

    def run(self, module, *arguments, **_):
        self.runs.append((module, *arguments))
        return self.window if module == "pfscm_desktop" else 0


@pytest.fixture
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    declare(tmp_path, "numpy")
    return tmp_path


def declare(project, dependency, more=""):
    (project / "pyproject.toml").write_text(f'[project]\ndependencies = ["{dependency}"]\n{more}')


def launched(project, *arguments, **endings):
    environment = Rehearsal(project, **endings)
    environment.status = launch.main(arguments, environment)
    return environment


def test_it_sets_up_once_and_opens_the_case_study(project):
    first, second = launched(project), launched(project)
    assert (first.steps, second.steps) == (["create", "."], [])
    assert first.runs == second.runs == [("pfscm_desktop", "--example", "case-study")]


@pytest.mark.parametrize("packages", ["Lib/site-packages", "lib/python3.11/site-packages"])
def test_a_folder_in_another_script_is_linked_in_plain_ascii(tmp_path, packages):
    project = tmp_path / "فسفات"
    project.mkdir()
    declare(project, "numpy")
    launched(project)
    link = project / ".venv" / packages / "_editable_impl_pfscm.pth"
    link.parent.mkdir(parents=True)
    link.write_text(str(project), encoding="utf-8")

    launched(project, "test")
    assert (link.parent / link.read_text(encoding="ascii")).samefile(project)


def test_the_installer_is_built_with_the_development_tools(project):
    building = launched(project, "installer", "--payload-only")
    assert (building.steps, building.runs) == (["create", ".[dev]"], [("installer", "--payload-only")])


def test_the_test_tools_are_added_once_and_stay(project):
    launched(project)
    testing = launched(project, "test", "-k", "rules")
    assert (testing.steps, testing.runs[-1]) == ([".[dev]"], ("pytest", "-k", "rules"))
    assert launched(project).steps == launched(project, "test").steps == []


def test_missing_system_libraries_end_the_tests_before_pytest_can_abort(project):
    testing = launched(project, "test", window=5)
    assert (testing.status, testing.runs) == (5, [("pfscm_desktop", "--check-screen")])


def test_changed_dependencies_are_installed_but_other_settings_do_not_matter(project):
    launched(project)
    declare(project, "numpy", "[tool.ruff]\nline-length = 99")
    assert launched(project).steps == []
    declare(project, "numpy>=3")
    assert launched(project).steps == ["."]


@pytest.mark.parametrize("ending", [KeyboardInterrupt, -9])
def test_an_interrupted_set_up_starts_afresh(project, ending):
    interrupted = launched(project, pip=ending)
    assert interrupted.status and not interrupted.runs
    half_a_library = project / ".venv" / "half"
    half_a_library.touch()

    assert launched(project).steps == ["create", "."]
    assert not half_a_library.exists()


def test_a_failed_download_keeps_what_worked_and_is_tried_again(project, capsys):
    launched(project)
    assert launched(project, "test", pip=1).status == 1
    assert "internet connection" in capsys.readouterr().err
    assert launched(project).steps == []
    assert launched(project, "test").steps == [".[dev]"]


def test_an_environment_whose_python_has_gone_is_made_again(project):
    launched(project).python.unlink()
    assert launched(project).steps == ["create", "."]


def test_someone_elses_environment_is_never_emptied(project, capsys):
    theirs = project / ".venv" / "notes.txt"
    theirs.parent.mkdir()
    theirs.touch()
    assert launch.main([], launch.Environment(project)) == 1
    assert "Rename or delete it" in capsys.readouterr().err

    Rehearsal(project)._create()
    assert launched(project).steps == ["."]
    assert theirs.exists()


def test_a_second_launch_waits_for_the_first_ones_set_up(project, monkeypatch):
    launched(project, pip=-9)
    second, waiting = Rehearsal(project), threading.Event()
    monkeypatch.setattr(launch.time, "sleep", lambda _: waiting.set())
    thread = threading.Thread(target=second.ensure, kwargs={"for_tests": False})
    with launch.locked(project / ".venv" / "launcher.lock"):
        thread.start()
        assert waiting.wait(60)
        assert second.steps == []
    thread.join()
    assert second.steps == ["create", "."]


@pytest.mark.parametrize("window", launch.NO_WINDOW)
def test_with_no_window_it_solves_the_case_study_under_unused_names(project, capsys, window):
    (project / "case-study.xlsx").touch()
    (project / "case-study-2-plan.xlsx").touch()
    network, plan = str(project / "case-study-3.xlsx"), str(project / "case-study-3-plan.xlsx")

    done = launched(project, window=window)
    assert done.status == 0
    assert done.runs[1:] == [
        ("pfscm_engine", "example", "case-study", "--out", network),
        ("pfscm_engine", "solve", network, "--out", plan),
    ]
    assert "solved to a plan workbook instead" in capsys.readouterr().err


def test_a_window_that_fails_is_not_mistaken_for_no_screen(project):
    done = launched(project, window=1)
    assert (done.status, len(done.runs)) == (1, 1)


def test_a_workbook_and_commands_are_passed_on_as_typed(project):
    (project / "a & b.xlsx").touch()
    assert launched(project, "a & b.xlsx").runs == [("pfscm_desktop", str(project / "a & b.xlsx"))]
    assert launched(project, "pfscm", "check", "a & b.xlsx").runs == [("pfscm_engine", "check", "a & b.xlsx")]


def test_a_misspelt_command_or_an_old_python_sets_nothing_up(project, capsys, monkeypatch):
    assert launched(project, "tests").status == 2
    monkeypatch.setattr(launch, "OLDEST_PYTHON", (99, 0))
    assert launched(project).status == 1
    assert "python.org" in capsys.readouterr().err
    assert not (project / ".venv").exists()


def test_a_real_child_gets_its_arguments_and_variables_and_gives_its_status(project):
    (project / "child.py").write_text("import os, sys; sys.exit(int(sys.argv[1]) + int(os.environ['MORE']))")
    environment = launch.Environment(project)
    environment.python = sys.executable
    assert environment.run("child", "3", cwd=project, MORE="4") == 7
    assert "MORE" not in os.environ
