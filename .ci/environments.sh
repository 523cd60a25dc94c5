# Sourced by the scripts that need environments of their own. These last until the script ends.
# They are made by uv, which `make test` has installed.
tools=$(cd "${VENV:-.venv}/bin" && pwd)
python=$tools/python
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

uv() { "$tools/uv" --quiet "$@"; }

# new_environment NAME WHAT_TO_INSTALL...
new_environment() {
    uv venv --python "$python" "$scratch/$1"
    uv pip install --python "$scratch/$1" "${@:2}"
}
