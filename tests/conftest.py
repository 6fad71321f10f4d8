import contextlib

import pytest
from hypothesis import HealthCheck, settings

# The same cases on every run, and no limits on time, so that a busy machine cannot fail a test.
settings.register_profile(
    "repeatable", derandomize=True, database=None, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("repeatable")


def pytest_sessionstart(session):
    """On a new machine the kernels then compile beside the tests that do not need them."""
    if not hasattr(session.config, "workerinput"):
        from pfscm_engine.search.compiling import start_compiling

        start_compiling()


@pytest.fixture(autouse=True)
def workbooks_read_as_by_other_readers(request, tmp_path_factory):
    """Compares every workbook that a test opens, or leaves in its folder, with what openpyxl and calamine read."""
    from pfscm_engine.excel import books
    from tests.peer_readers import LARGEST, differences

    folder = request.getfixturevalue("tmp_path") if "tmp_path" in request.fixturenames else None
    contents, open_file = [], books.open_file

    def keep(path):
        with contextlib.suppress(OSError):
            if path.suffix in (".xlsx", ".xlsm") and path.is_file() and path.stat().st_size < LARGEST:
                contents.append(path.read_bytes())
        return path

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(books, "open_file", lambda path: open_file(keep(path)))
        yield
    for path in folder.rglob("*.xls[xm]") if folder else ():
        keep(path)
    for content in contents:
        assert differences(content, tmp_path_factory.getbasetemp() / "compared.xlsx")[:5] == []
