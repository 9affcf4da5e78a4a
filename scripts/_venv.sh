# Sourced by the other scripts. `install EXTRA` makes .venv and installs the project into it,
# once for each state of pyproject.toml.
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
venv=$root/.venv

install() {
    local stamp=$venv/.installed-${1:-base}
    cmp -s "$root/pyproject.toml" "$stamp" && return
    echo "Installing robustfast into .venv (first use only)..." >&2
    [ -x "$venv/bin/pip" ] || "${PYTHON:-python3}" -m venv "$venv"
    # Standard input and output belong to the command that follows.
    if ! "$venv/bin/python" -m pip install --disable-pip-version-check \
        --editable "$root${1:+[$1]}" >"$venv/install.log" 2>&1 </dev/null; then
        cat "$venv/install.log" >&2
        exit 1
    fi
    cp "$root/pyproject.toml" "$stamp"
}
