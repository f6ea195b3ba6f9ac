#!/usr/bin/env bash
# Publishes the solver as a shared library, links main.c to it and runs that. Arguments go to dotnet publish.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")"
output=$(cd ../.. && pwd)/artifacts/Native

dotnet publish -o "$output" "$@"
"${CC:-cc}" -std=c11 -Wall -Wextra -Wpedantic -Werror main.c -o "$output/main" -L"$output" -Wl,-rpath,"$output" -lallocator -lm
"$output/main"
