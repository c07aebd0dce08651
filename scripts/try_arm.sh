#!/usr/bin/env bash
# Run scripts/main_job.py on aarch64 Linux under qemu, and compare its values with this machine's.
#
#     scripts/try_arm.sh FOLDER [STEP…]
#
# FOLDER keeps the downloads. This needs Debian 12 with qemu-user-static, and `python` with
# foil-sweep and uv. Nothing is installed outside FOLDER.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
mkdir -p "$1" && cd "$1" && shift

if [ ! -e ready ]; then
    mkdir -p apt/lists/partial apt/archives/partial && touch apt/status
    arm=(-qq -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o Debug::NoLocking=1
        -o "Dir::State=$PWD/apt" -o "Dir::State::status=$PWD/apt/status" -o "Dir::Cache=$PWD/apt")
    apt-get "${arm[@]}" update
    apt-get "${arm[@]}" install -y --download-only --no-install-recommends python3.11 libstdc++6 libgomp1
    for package in apt/archives/*.deb; do dpkg -x "$package" system; done
    uv pip install --quiet --target site --python "$(command -v python)" --python-version 3.11 \
        --python-platform aarch64-manylinux_2_28 --only-binary :all: -r "$root/pyproject.toml"
    touch ready
fi

# The kernel cannot start an ARM program itself, so Python is told that this script is Python.
cat >python <<END
#!/bin/sh
export PYTHONHOME="$PWD/system/usr" PYTHONPATH="$root:$PWD/site" NUMBA_CACHE_DIR="$PWD/cache"
exec qemu-aarch64-static -cpu neoverse-n1 -L "$PWD/system" -0 "$PWD/python" "$PWD/system/usr/bin/python3.11" "\$@"
END
chmod +x python
rm -rf results
./python "$root/scripts/main_job.py" results "$@"
python "$root/scripts/main_job.py" results --compare
