#!/bin/sh
# Prints the plugin's template for translators. Needs the Debian package gettext.
#   wordpress/pot.sh > wordpress/goodfaith/languages/goodfaith.pot
set -eu
cd "$(dirname "$0")/goodfaith"

# xgettext's --omit-header would also drop every character that is not ASCII.
extract() {
	xgettext --language=PHP --from-code=UTF-8 --no-location --no-wrap --output=- --keyword "$@" | sed '1,/^$/d'
}
files=$(find . -name '*.php' | LC_ALL=C sort)
plain='__ _e esc_html__ esc_html_e esc_attr__ esc_attr_e'

# This gives each call's text domain, or its text if it names none.
keywords=$(for name in $plain; do echo "-k$name:2 -k$name:1,1t"; done)
strays=$(extract $keywords -k_x:3 -k_n:4 -k_n:1,3t $files | grep '^msgid' | grep -v '^msgid "goodfaith"$' || true)
[ -z "$strays" ] || { printf 'not in the text domain goodfaith:\n%s\n' "$strays" >&2; exit 1; }

# It has no date and no line numbers, so that it changes only when a text does.
cat <<'HEADER'
# Goodfaith for WooCommerce is distributed under the MIT licence.
msgid ""
msgstr ""
"Project-Id-Version: Goodfaith for WooCommerce\n"
"MIME-Version: 1.0\n"
"Content-Type: text/plain; charset=UTF-8\n"
"Content-Transfer-Encoding: 8bit\n"
"X-Domain: goodfaith\n"

HEADER
sed -nE 's/^ \* (Plugin Name|Description): (.*)/#. \1 of the plugin\nmsgid "\2"\nmsgstr ""\n/p' goodfaith.php
keywords=$(for name in $plain; do echo "-k$name"; done)
extract --add-comments=translators: $keywords -k_x:1,2c -k_n:1,2 $files
