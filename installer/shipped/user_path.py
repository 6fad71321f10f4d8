"""For the setup: `python -m user_path add FOLDER`, or `remove`, changes the user's PATH."""

import ntpath
import sys


def changed(path: str, folder: str, add: bool) -> str:
    """Every other entry stays as it is written."""

    def plain(entry: str) -> str:
        return ntpath.normcase(entry.strip('" ')).rstrip("\\")

    entries = path.split(";") if path else []
    others = [entry for entry in entries if plain(entry) != plain(folder)]
    if not add:
        return ";".join(others)
    return ";".join([*entries, folder]) if others == entries else path


def main(action: str, folder: str) -> None:
    if sys.platform != "win32":
        raise OSError("This needs Windows.")
    import winreg

    with winreg.CreateKeyEx(winreg.HKEY_CURRENT_USER, "Environment", 0, winreg.KEY_READ | winreg.KEY_WRITE) as key:
        try:
            path, kind = winreg.QueryValueEx(key, "Path")
        except FileNotFoundError:
            path, kind = "", winreg.REG_EXPAND_SZ
        if (wanted := changed(path, folder, {"add": True, "remove": False}[action])) != path:
            winreg.SetValueEx(key, "Path", 0, kind, wanted)


if __name__ == "__main__":
    main(*sys.argv[1:])
