"""A run over TCP between two hosts that are network namespaces, and a run on a full disk."""

import json
import os
import subprocess

import pytest
from program import PROGRAM

pytestmark = [pytest.mark.slow, pytest.mark.system, pytest.mark.usefixtures("_root")]
ADDRESSES = ("192.0.2.1", "192.0.2.2")

# Stands in for ssh. The second host sees an empty folder where the first has its files.
AGENT = """\
#!/bin/sh
shift
exec ip netns exec {namespace} unshare --mount --uts sh -c \
  "hostname second && mount -t tmpfs none '{hidden}' && cd / && $*"
"""


def ip(*words):
    return subprocess.check_output(["ip", *words], text=True)


@pytest.fixture
def hosts():
    names = [f"gpcycle-{os.getpid()}-{side}" for side in "ab"]
    try:
        for name in names:
            ip("netns", "add", name)
        ip("-n", names[0], "link", "add", "wire", "type", "veth", "peer", "wire", "netns", names[1])
        for name, address in zip(names, ADDRESSES, strict=True):
            ip("-n", name, "address", "add", f"{address}/24", "dev", "wire")
            ip("-n", name, "link", "set", "wire", "up")
            ip("-n", name, "link", "set", "lo", "up")
        yield names
    finally:
        for name in names:
            subprocess.run(["ip", "netns", "delete", name], check=False)


def test_a_worker_on_another_host_needs_no_files(hosts, genome, tmp_path):
    table, whole = genome
    private = tmp_path / "private"
    private.mkdir()
    (private / "input.tsv").write_bytes(table.read_bytes())
    (private / "run.toml").write_text("quiet = true\n")
    agent = tmp_path / "agent"
    agent.write_text(AGENT.format(namespace=hosts[1], hidden=private))
    agent.chmod(0o755)
    assert subprocess.check_output([agent, "second", "ls", private]) == b""

    launcher = [
        "ip",
        "netns",
        "exec",
        hosts[0],
        "mpirun",
        "--allow-run-as-root",
        "--bind-to",
        "none",
    ]
    for name, value in {"plm_rsh_agent": agent, "pml": "ob1", "btl": "tcp,self"}.items():
        launcher += ["--mca", name, value]
    files = [private / "input.tsv", "-o", private / "out", "--config", private / "run.toml"]
    launch = [*launcher, "--host", ",".join(ADDRESSES), PROGRAM, "run", *files]
    subprocess.run(launch, check=True, timeout=300, cwd="/")
    assert (private / "out" / "genes.tsv").read_bytes() == whole.bytes
    traffic = json.loads(ip("-n", hosts[1], "-json", "-stats", "link", "show", "wire"))
    assert traffic[0]["stats64"]["tx"]["bytes"] > 300_000


def test_a_full_disk_is_found_before_the_work(genome, tmp_path):
    script = 'mount -t tmpfs -o size=1m none "$1" && exec "$2" run "$3" -o "$1"'
    arguments = ["unshare", "--mount", "sh", "-c", script, "sh", tmp_path, PROGRAM, genome[0]]
    done = subprocess.run(arguments, capture_output=True, text=True, check=False)
    assert done.returncode == 1 and "not enough space" in done.stderr
    assert "a second" not in done.stderr
