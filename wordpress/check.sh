#!/bin/sh
# Checks the plugin's syntax, style and texts. Needs the Debian packages php-cli, php-xml, php-codesniffer and gettext.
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

template=goodfaith/languages/goodfaith.pot
current=$(./pot.sh)
if [ "$current" != "$(cat $template)" ]; then
	echo "the texts have changed: run wordpress/pot.sh > wordpress/$template" >&2
	exit 1
fi
echo "xgettext: $template is current"
