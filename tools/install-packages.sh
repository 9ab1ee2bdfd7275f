#!/usr/bin/env bash
# Installs the Debian packages given. Fails where there is no apt or no right to use it.
set -euo pipefail

command -v apt-get >/dev/null || exit 1
apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300)
if ((EUID != 0)); then
    # sudo may ask for a password only where somebody can answer.
    sudo -n true 2>/dev/null || { [[ -t 2 ]] && id -Gn | grep -qwE 'sudo|admin' && sudo -v; } || exit 1
    apt=(sudo "${apt[@]}")
fi

echo "Installing $*" >&2
"${apt[@]}" update >&2 || true
"${apt[@]}" install -y --no-install-recommends --no-upgrade "$@" >&2
