import subprocess
import sys


def test_home_imports_no_heavy_library():
    heavy = {"pandas", "pyarrow", "numba", "scipy", "sklearn", "hyperopt", "networkx"}
    code = "import sys, psnl.ui.home.welcome, psnl.ui.home.work; print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    loaded = set(done.stdout.split())
    assert "psnl.ui.shell" in loaded and not heavy & loaded
