#!/bin/sh
# Checks the plugin's syntax, style and texts, and runs its unit tests.
# Needs the Debian packages php-cli, php-xml, php-codesniffer, phpunit and gettext.
set -eu
cd "$(dirname "$0")"

count=0
for file in $(find goodfaith testing tests -name '*.php'); do
	output=$(php -l "$file" 2>&1) || { echo "$output" >&2; exit 1; }
	count=$((count + 1))
done
echo "php -l: $count files parse on PHP $(php -r 'echo PHP_VERSION;')"

phpcs -q --standard=phpcs.xml
echo "phpcs: $count files follow PSR-12 and declare strict types"

template=goodfaith/languages/goodfaith.pot
current=$(./pot.sh)
if [ "$current" != "$(cat $template)" ]; then
	echo "the texts have changed: run wordpress/pot.sh > wordpress/$template" >&2
	exit 1
fi
echo "xgettext: $template is current"

# An exit in the plugin would end PHPUnit early with status 0, so its summary is required too.
if ! output=$(phpunit 2>&1) || ! summary=$(echo "$output" | grep '^OK'); then
	echo "$output" >&2
	exit 1
fi
echo "phpunit: $summary"
