#!/usr/bin/env bash
# `make test-windows`: installs the wheel into a Python for Windows, and tests it under Wine.
# docs/windows.md says what this needs and what it shows. Arguments go to pytest.
set -euo pipefail
cd "$(dirname "$0")/../.."
build=$PWD/build/windows
python=$build/python

for tool in wine micromamba x86_64-w64-mingw32-as; do
    command -v "$tool" > /dev/null || { echo "This needs $tool: see docs/windows.md." >&2; exit 2; }
done
export WINEPREFIX=$build/prefix WINEDEBUG=-all WINEDLLOVERRIDES='mscoree,mshtml=;ucrtbase=n,b'
export WINEPATH="Z:$python;Z:$python/Library/bin"
trap 'wineserver --kill || true' EXIT # Only that of this prefix.

windows_python() { # Wine needs pipes for a program's standard streams.
    true | wine "$python/python.exe" "$@" 2>&1 | cat
}

if [[ ! -e $build/ready ]]; then
    rm -rf "$build"
    mkdir -p "$build"
    micromamba create -q -y -p "$python" --platform win-64 -c conda-forge python=3.11
    # Libraries written in Rust get random numbers from a DLL that Wine 8 lacks.
    printf 'EXPORTS\nProcessPrng = advapi32.SystemFunction036\n' > "$build/random.def"
    x86_64-w64-mingw32-as -o "$build/random.o" /dev/null
    x86_64-w64-mingw32-ld --shared -e 0 -o "$python/bcryptprimitives.dll" "$build"/random.{o,def}
    { wineboot --init && wine winecfg -v win10; } 2>&1 | cat
    touch "$build/ready"
fi

rm -rf "$build/dist"
.venv/bin/hatchling build -t wheel -d "$build/dist"
.venv/bin/uv pip install -q --python .venv/bin/python --target "$python/Lib/site-packages" \
    --python-platform x86_64-pc-windows-msvc --python-version 3.11 --only-binary :all: \
    --link-mode copy -c requirements/dev.txt --reinstall-package cellplan "$build"/dist/*.whl \
    httpx hypothesis openpyxl pandas polars psutil pytest pytest-xdist

# Linux plans first, for the tests to compare with.
export PLANS_ON_LINUX=$build/plans
rm -rf "$PLANS_ON_LINUX"
.venv/bin/python -m tests.wine.plans "$PLANS_ON_LINUX" > "$build/plans.log"

# A first plan without the C++ runtime. Only a program outside Wine can take a DLL away.
said=$(WINEDLLOVERRIDES="$WINEDLLOVERRIDES;msvcp140=d" NUMBA_CACHE_DIR=build/windows/dist \
    windows_python -m cellplan plan client/cellplan/cli/examples/new-shop) && code=0 || code=$?
echo "Without MSVCP140.dll, the exit code is $code after:"$'\n'"$said"
[[ $code == 3 && $said == *"C++ Redistributable"* && $said != *Traceback* ]]

(($#)) || set -- tests/wine/on_windows.py tests/tables tests/cli tests/test_windows.py \
    tests/test_large_workbooks.py tests/sdk/test_documents.py tests/report/test_workbook.py
windows_python -m pytest -q -p no:cacheprovider "$@"
