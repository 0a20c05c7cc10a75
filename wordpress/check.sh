#!/bin/sh
# Checks the plugin's syntax and style. Needs the Debian packages php-cli, php-xml and php-codesniffer.
set -eu
cd "$(dirname "$0")"

count=0
for file in $(find goodfaith testing -name '*.php'); do
	output=$(php -l "$file" 2>&1) || { echo "$output" >&2; exit 1; }
	count=$((count + 1))
done
echo "php -l: $count files parse on PHP $(php -r 'echo PHP_VERSION;')"

phpcs -q --standard=phpcs.xml
echo "phpcs: $count files follow PSR-12 and declare strict types"
