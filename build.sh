#!/usr/bin/env bash
# Installs what is missing, then builds. Only `run` and `test` write to standard output.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
artifacts=$root/artifacts
export DOTNET_NOLOGO=1

usage() {
    cat <<'END'
usage: ./build.sh [--no-install] [COMMAND]
  (none)       build artifacts/bin/fracnative
  run ARGS...  build, then run the program
  test ARGS... build, then run the tests; ARGS go to `dotnet test`
               Without a --filter, the category Slow is left out.
  pack         build, then make the NuGet packages and the wheel in artifacts/packages
  c-library    compile libfracnative.so ahead of time, in artifacts/c
  bench NAMES  build, then run the benchmarks, by default all
  fetch FOLDER download the packages for a build with no network, which FRACNATIVE_PACKAGES=FOLDER then uses
  bindings     regenerate the P/Invoke declarations
END
}

has() { command -v "$1" >/dev/null; }

# Installs Debian packages if it may, and names them otherwise.
install() {
    if $may_install && "$root/tools/install-packages.sh" "$@"; then
        return
    fi
    echo "Missing, by their Debian and Ubuntu names: $*"
    return 1
}

require_dotnet() {
    if ! has dotnet || ! dotnet --list-sdks | grep -E '^[1-9][0-9]\.' >/dev/null; then
        install dotnet-sdk-10.0 && return
        echo "FracNative needs the .NET 10 SDK on the PATH. Get it from https://dot.net (that needs no root)."
        exit 4
    fi
}

build_shims() {
    local packages=()
    has cmake || packages+=(cmake)
    has "${CC:-cc}" || packages+=(gcc libc6-dev)
    has make || packages+=(make)
    has pkg-config || packages+=(pkg-config)
    if ((${#packages[@]})) && ! install "${packages[@]}" && [[ ${packages[0]} != pkg-config ]]; then
        echo "Building without the native libraries."
        return
    fi

    cmake -P "$root/cmake/BuildShims.cmake"
    read -r -d '' -a packages <"$artifacts/native/missing.txt" || true
    if ((${#packages[@]})) && install "${packages[@]}"; then
        cmake -P "$root/cmake/BuildShims.cmake"
    fi
}

build() {
    build_shims
    require_dotnet
    dotnet msbuild "$root/packaging/Program.proj" -v:quiet -tl:off
} >&2 </dev/null

build_c_library() {
    build_shims
    require_dotnet
    dotnet msbuild "$root/packaging/CLibrary.proj" -v:quiet -tl:off
} >&2 </dev/null

build_wheel() {
    local python=python3
    $python -c 'import tomllib' 2>/dev/null || python=/usr/bin/python3
    has $python || install python3 || exit 4
    build_c_library
    $python -B "$root/packaging/wheel_backend.py" "$artifacts/packages"
} >&2

may_install=true
if [[ ${1-} == --no-install ]]; then
    may_install=false
    shift
fi

# Analysers are for .ci/run: a newer SDK's new rules must not stop a user's build.
dotnet_options=(-c Release -v quiet -p:RunAnalyzers=false -p:BuildShims=false)

case ${1-} in
'')
    build
    echo "Built $artifacts/bin/fracnative" >&2
    ;;
run)
    build
    exec "$artifacts/bin/fracnative" "${@:2}"
    ;;
test)
    build
    dotnet build "$root/tests" "${dotnet_options[@]}" >&2
    # The tests use the library, which cannot restart its host with newer libraries as the program does.
    if [[ -f $artifacts/bin/fracnative_preload.txt ]]; then
        LD_PRELOAD=$(<"$artifacts/bin/fracnative_preload.txt")${LD_PRELOAD:+:$LD_PRELOAD}
        export LD_PRELOAD
    fi
    [[ $* == *--filter* ]] || set -- "$@" --filter 'TestCategory!=Slow'
    dotnet test "$root/tests" -c Release --no-build "${@:2}"
    ;;
pack)
    build
    dotnet pack "$root/packaging/Library" "${dotnet_options[@]}" >&2
    dotnet pack "$root/packaging/Tool" "${dotnet_options[@]}" >&2
    [[ $OSTYPE != linux* ]] || build_wheel
    echo "The packages are in $artifacts/packages" >&2
    ;;
c-library)
    build_c_library
    echo "The library and its header are in $artifacts/c" >&2
    ;;
bench)
    build
    if [[ -z ${PYTHON-} && ($# == 1 || $* == *scipy* || $* == *python*) ]] && ! python3 -c 'import scipy' 2>/dev/null; then
        export PYTHON=/usr/bin/python3
        $PYTHON -c 'import scipy' 2>/dev/null || install python3-scipy >&2 || true
    fi
    if [[ $# == 1 || $* == *python* ]]; then
        build_wheel
    fi
    dotnet build "$root/bench/Driver" "${dotnet_options[@]}" >&2
    dotnet run --project "$root/bench/Driver" -c Release --no-build -- "$root" "${@:2}"
    ;;
fetch)
    (($# == 2)) || {
        usage >&2
        exit 2
    }
    require_dotnet >&2
    # A folder of its own keeps this checkout's next build from depending on the packages' folder.
    FRACNATIVE_PACKAGES='' dotnet restore "$root/src/Cli" --use-current-runtime -p:PublishReadyToRun=true -v quiet \
        --packages "$2" --artifacts-path "$artifacts/fetch" >&2
    echo "The packages are in $2" >&2
    ;;
bindings)
    require_dotnet >&2
    dotnet run --project "$root/tools/BindingGenerator" -c Release -- "$root" "$root/src/Interop/Generated" >&2
    ;;
-h | --help | help) usage ;;
*)
    usage >&2
    exit 2
    ;;
esac
