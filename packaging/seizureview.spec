# PyInstaller's recipe for Linux, Windows and macOS. build.py runs it where the wheel is installed.

import re
import sys
from importlib.metadata import files
from pathlib import Path

from PyInstaller.depend.bindepend import get_imports
from PyInstaller.utils.hooks import copy_metadata

from seizureview.version import VERSION

sys.path.insert(0, SPECPATH)
from icon import write_icon
from notices import write_notices

UNUSED_MODULES = [
    "dask", "distributed", "matplotlib", "pandas", "PIL", "pytest", "setuptools", "tkinter",
    "readline",  # GNU Readline is under the GPL
    "onnx.reference", "pyqtgraph.examples", "pyqtgraph.opengl",
    "PySide6.QtNetwork", "PySide6.QtQml", "PySide6.QtQuick",
]
UNUSED_FILES = re.compile(
    r"PySide6/(Qt/)?(translations|plugins/(egldeviceintegrations|generic|networkinformation|tls))/"
    r"|q(eglfs|linuxfb|minimal|vkkhrdisplay|vnc|gtk3|pdf|virtualkeyboard)"
    r"|Qt6?(EglFS|EglFs|Network|Pdf|Qml|Quick|VirtualKeyboard)"
)
SYSTEM_FOLDERS = ("/lib/", "/lib64/", "/usr/lib/", "/usr/lib64/")
# These must match the graphics drivers and the font settings of the machine that runs the bundle.
HOSTS_LIBRARIES = re.compile(r"lib(stdc\+\+|gcc_s|fontconfig|freetype|X11|X11-xcb)\.so")

# All that the wheel ships. Commands and analyses are imported by name, so no module is left to
# be discovered.
shipped = [
    file for file in files("seizureview") if file.parts[0] == "seizureview" and file.suffix != ".pyc"
]
modules = [
    ".".join(file.with_suffix("").parts).removesuffix(".__init__")
    for file in shipped
    if file.suffix == ".py" and file.stem != "__main__"
]
data = [(str(file.locate()), str(file.parent)) for file in shipped if file.suffix != ".py"]

analysis = Analysis(
    [str(Path(SPECPATH, "start.py"))],
    hiddenimports=modules,
    datas=data + copy_metadata("timescoring"),
    excludes=UNUSED_MODULES,
)


def is_needed(entry):
    name, source, _ = entry
    if source.startswith(SYSTEM_FOLDERS) and HOSTS_LIBRARIES.match(name):
        return False
    return name.startswith("seizureview") or not UNUSED_FILES.search(Path(name).as_posix())


def without_orphans(binaries):
    """Drops the system libraries that only a dropped plugin links to, such as all of GTK."""
    libraries = {
        name for name, source, kind in binaries
        if kind == "BINARY" and source.startswith(SYSTEM_FOLDERS) and "libpython" not in name
    }
    for _, source, kind in binaries if libraries else ():
        if kind == "EXTENSION" or (kind == "BINARY" and not source.startswith(SYSTEM_FOLDERS)):
            libraries -= {Path(linked).name for linked, _ in get_imports(source)}
    return [entry for entry in binaries if entry[0] not in libraries]


binaries = without_orphans([entry for entry in analysis.binaries if is_needed(entry)])
datas = [entry for entry in analysis.datas if is_needed(entry)]
sources = [source for _, source, _ in (*analysis.pure, *binaries, *datas) if source]
notices = write_notices(sources, Path(workpath, "THIRD-PARTY-NOTICES.txt"))
datas.append((notices.name, str(notices), "DATA"))

suffix = {"win32": ".ico", "darwin": ".icns"}.get(sys.platform)
icon = suffix and str(write_icon(Path(workpath, f"seizureview{suffix}")))
archive = PYZ(analysis.pure)


def program(name, console):
    return EXE(
        archive, analysis.scripts, exclude_binaries=True, name=name, console=console, icon=icon
    )


programs = [program("seizureview", console=sys.platform != "darwin")]
if sys.platform == "win32":
    programs.append(program("seizureview-window", console=False))
folder = COLLECT(*programs, binaries, datas, name="seizureview")

if sys.platform == "darwin":
    BUNDLE(
        folder,
        name="SeizureView.app",
        icon=icon,
        version=VERSION,
        info_plist={
            "NSHighResolutionCapable": True,
            "CFBundleDocumentTypes": [
                {
                    "CFBundleTypeName": "EEG recording",
                    "CFBundleTypeExtensions": ["edf", "bdf"],
                    "CFBundleTypeRole": "Viewer",
                    "LSHandlerRank": "Alternate",
                }
            ],
        },
    )
