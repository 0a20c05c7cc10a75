package systemd

import (
	"regexp"
	"strconv"
	"strings"
)

const (
	singleQuoted = `'([^']*)'?`
	doubleQuoted = `"((?:[^"\\]|\\.)*)"?`
	quoted       = `(?:` + singleQuoted + `|` + doubleQuoted + `)`
)

var (
	variableName = regexp.MustCompile(`^[A-Za-z_]\w*$`)
	// fileEntry matches a comment or an assignment. A value is any number of quoted parts, then unquoted text.
	fileEntry = regexp.MustCompile(`(?s)[#;][^\r\n]*|(?P<name>\S[^=\r\n]*)(?:=[ \t]*` +
		`(?P<quoted>(?:` + quoted + `[ \t]*)*)(?P<plain>(?:[ \t]*(?:[^\\ \t\r\n]|\\.?))*))?`)
	quotedPart   = regexp.MustCompile(`(?s)` + quoted)
	plainEscape  = regexp.MustCompile(`(?s)\\(?:[\r\n]|(.)|$)`)
	quotedEscape = regexp.MustCompile("\\\\(?:\n|([\"\\\\`$]))")
)

// parseEnvironmentFile follows EnvironmentFile= in systemd.exec(5). Unlike a shell, it expands nothing, and an unquoted
// value runs to the end of its line.
func parseEnvironmentFile(text string) map[string]string {
	variables := map[string]string{}
	for _, entry := range fileEntry.FindAllStringSubmatch(text, -1) {
		group := func(name string) string { return entry[fileEntry.SubexpIndex(name)] }
		name := strings.TrimSpace(group("name"))
		if !variableName.MatchString(name) || !strings.Contains(entry[0], "=") {
			continue
		}
		var value strings.Builder
		for _, part := range quotedPart.FindAllStringSubmatch(group("quoted"), -1) {
			value.WriteString(part[1] + quotedEscape.ReplaceAllString(part[2], "$1"))
		}
		variables[name] = value.String() + plainEscape.ReplaceAllString(group("plain"), "$1")
	}
	return variables
}

// splitWords follows "Quoting" in systemd.syntax(7), which applies to Environment= in a unit.
func splitWords(text string) (words []string) {
	var word strings.Builder
	var quote byte
	for text += " "; text != ""; {
		next, rest := text[0], text[1:]
		switch {
		case next == '\\':
			var escaped string
			escaped, rest = unescape(text)
			word.WriteString(escaped)
		case quote != 0 && next == quote:
			quote = 0
		case quote == 0 && (next == '"' || next == '\''):
			quote = next
		case quote != 0 || (next != ' ' && next != '\t'):
			word.WriteByte(next)
		case word.Len() > 0:
			words = append(words, word.String())
			word.Reset()
		}
		text = rest
	}
	return words
}

// unescape reads the C-style escape with which text begins.
func unescape(text string) (escaped, rest string) {
	if rest, isSpace := strings.CutPrefix(text, `\s`); isSpace {
		return " ", rest
	}
	value, isRune, rest, err := strconv.UnquoteChar(text, 0)
	switch {
	case err != nil:
		end := min(2, len(text))
		return text[1:end], text[end:]
	case isRune:
		return string(value), rest
	}
	return string([]byte{byte(value)}), rest
}
