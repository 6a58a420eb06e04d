"""The files of a folder of src are compiled together, where a function that is local to one file
can silently take the calls meant for another of its name."""

import re
from collections import defaultdict

import pytest
from program import ROOT

FOLDERS = ["base", "kernel", "model", "reference", "study", "data", "options", "report"]
FOLDERS += ["bindings/common", "io", "cluster", "cli"]


def functions_in(code):
    """Those outside any class, which clang-format starts at the margin."""
    return set(re.findall(r"^(?!static_assert)[\w\[][^=(\n]*[ &*](\w+)\(", code, re.MULTILINE))


@pytest.mark.parametrize("folder", FOLDERS)
def test_a_files_own_functions_have_names_of_their_own(folder):
    sources = {path: path.read_text() for path in (ROOT / "src" / folder).rglob("*.cpp")}
    headers = [path for each in FOLDERS for path in (ROOT / "src" / each).rglob("*.hpp")]
    declared = functions_in("".join(path.read_text() for path in headers))
    assert {"shown", "analyse"} <= declared
    users = defaultdict(set)
    for path, code in sources.items():
        local = re.findall(r"^namespace \{$(.*?)^\}  // namespace$", code, re.MULTILINE | re.DOTALL)
        for name in functions_in("".join(local)):
            users[name].add(path.name)
    for name in declared & set(users):
        call = re.compile(rf"(?<![\w.>]){name}\(")
        users[name] |= {path.name for path, code in sources.items() if call.search(code)}
    assert {name: files for name, files in users.items() if len(files) > 1} == {}
