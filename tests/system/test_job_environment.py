"""What the job scripts hand to their launchers, which are stand-ins here."""

import os
import shutil
import subprocess

import pytest
from program import ROOT

# Like the real one on another node, it passes on only the variables that -x names.
MPIRUN = """\
#!/usr/bin/env bash
passed=()
while [[ $1 == -* ]]; do
  [ "$1" != -x ] || passed+=("$2=${!2?is not set}")
  case $1 in -x | -n | --bind-to) shift ;; esac
  shift
done
exec env -i "${passed[@]}" "$@"
"""
SRUN = '#!/usr/bin/env bash\nwhile [[ $1 == -* ]]; do shift; done\nexec "$@"\n'
RANK = '#!/bin/sh\necho "${GLIBC_TUNABLES-unset}"\n'
WITHOUT_FMA = "glibc.cpu.hwcaps=-AVX2,-FMA,-FMA4"


@pytest.mark.parametrize("script", sorted(path.name for path in (ROOT / "jobs").glob("*.sbatch")))
@pytest.mark.parametrize(
    ("isa", "before", "expected"),
    [
        ("auto", None, "unset"),
        ("sse4", None, WITHOUT_FMA),
        ("baseline", "glibc.malloc.check=0", f"glibc.malloc.check=0:{WITHOUT_FMA}"),
    ],
)
def test_every_rank_gets_the_c_library_settings(script, isa, before, expected, tmp_path):
    jobs = shutil.copytree(ROOT / "jobs", tmp_path / "jobs")
    programs = {"mpirun": MPIRUN, "srun": SRUN, "scontrol": "#!/bin/sh\n", "rank": RANK}
    for name, text in programs.items():
        (tmp_path / name).write_text(text)
        (tmp_path / name).chmod(0o755)
    with (jobs / "site.sh").open("a") as site:
        site.write(f"isa={isa}\nprogram='{tmp_path}/rank'\n")
    environment = {
        "PATH": f"{tmp_path}:{os.environ['PATH']}",
        "GPCYCLE_JOBS": str(jobs),
        "SLURM_JOB_ID": "1",
        "SLURM_NTASKS": "2",
        **({"GLIBC_TUNABLES": before} if before else {}),
    }
    said = subprocess.check_output(["bash", jobs / script, "in", "out"], env=environment, text=True)
    assert said.strip() == expected
