#!/bin/bash
# Builds a copy of the checkout on another system, and holds it to the frozen pixels and cycles.
#   try_system.sh SYSTEM [JOB...]
# SYSTEM is debian-12 or debian-13 (a fresh root, which takes root to make), clang, or conda (the
# newest GCC, fmt and Verilator of conda-forge). Each JOB is one of ./run, and demo by default.
# Everything stays in build-systems/SYSTEM, so a second try builds only what has changed.
set -euo pipefail
cd "$(dirname "$0")/../../.."

system=$1
jobs=("${@:2}")
((${#jobs[@]} > 0)) || jobs=(demo)
work=${ROPSIM_SYSTEMS_DIR:-$PWD/build-systems}/$system
flags=${ROPSIM_CMAKE_FLAGS:-}

# What a commit of the working tree would hold. Unchanged files keep their dates.
copy_checkout() {
  mkdir -p "$1"
  find "$1" -mindepth 1 -maxdepth 1 ! -name 'build*' -exec rm -rf {} +
  git ls-files -z --cached --others --exclude-standard |
    tar --null --files-from - --ignore-failed-read --create | tar --extract --no-same-owner --directory "$1"
}

# in_root COMMAND... The mounts are private, and end with the command.
in_root() {
  # shellcheck disable=SC2016
  unshare --mount sh -ec 'mount -t proc proc "$0/proc"; mount -t tmpfs tmpfs "$0/dev/shm"
    mount -t devpts -o newinstance devpts "$0/dev/pts"; exec chroot "$0" "$@"' "$work" \
    /usr/bin/env -i -C /ropsim HOME=/root PATH=/usr/sbin:/usr/bin ROPSIM_CMAKE_FLAGS="$flags" "$@"
}

in_copy() { (cd "$work/ropsim" && ROPSIM_CMAKE_FLAGS=$flags "$@"); }

case $system in
  debian-12 | debian-13)
    ((EUID == 0)) || { echo "Making a root of $system takes root: run this with sudo." >&2; exit 2; }
    if [[ ! -e $work/ropsim ]]; then
      [[ $system == debian-12 ]] && suite=bookworm || suite=trixie
      mkdir -p "$work"
      debootstrap --variant=minbase "$suite" "$work" > "$work.log" || { cat "$work.log"; exit 1; }
    fi
    inside=in_root
    ;;
  clang)
    flags+=" -DCMAKE_CXX_COMPILER=clang++"
    inside=in_copy
    ;;
  conda)
    command -v micromamba > /dev/null || { echo "This needs micromamba, from conda-forge." >&2; exit 2; }
    prefix=$work/prefix
    [[ -e $prefix ]] || micromamba create -q -y -p "$prefix" --override-channels -c conda-forge gxx fmt verilator lz4-c
    # The other libraries are this system's, so the compiler must use this system's C library too.
    multiarch=$(g++ -print-multiarch)
    cat > "$work/toolchain.cmake" << END
set(CMAKE_CXX_COMPILER $prefix/bin/g++)
set(CMAKE_CXX_FLAGS_INIT "--sysroot=/ -B/usr/lib/$multiarch -idirafter /usr/include/$multiarch")
set(CMAKE_EXE_LINKER_FLAGS_INIT "-L/usr/lib/$multiarch -Wl,-rpath-link,/usr/lib/$multiarch")
set(CMAKE_LIBRARY_ARCHITECTURE $multiarch)
END
    flags+=" -DCMAKE_TOOLCHAIN_FILE=$work/toolchain.cmake -Dfmt_ROOT=$prefix"
    flags+=" -DROPSIM_VERILATOR=$prefix/bin/verilator"
    inside=in_copy
    ;;
  *)
    echo "There is no system '$system': choose debian-12, debian-13, clang or conda." >&2
    exit 2
    ;;
esac

copy_checkout "$work/ropsim"
for job in "${jobs[@]}"; do "$inside" ./run "$job"; done
"$inside" python3 -B tests/frozen/frozen.py build/ropsim
echo "$system passed: $("$inside" build/ropsim --version | paste -sd ' ')"
